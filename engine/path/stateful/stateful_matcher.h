/* The Matcher of an OP_PATH that has a stateful path: a nested-loop join of the input rows with
 * one PathSearch from each source. Each function does what its namesake in matcher.h does. */
#pragma once

#include "engine/path/context.h"

typedef struct StatefulMatcher StatefulMatcher;

StatefulMatcher *stateful_matcher_new(const Op *pattern, const MatchContext *match_context);
void stateful_matcher_free(StatefulMatcher *matcher);

size_t stateful_matcher_variables(const StatefulMatcher *matcher, const Var **vars);
void stateful_matcher_substitute(StatefulMatcher *matcher, size_t variable);
void stateful_matcher_set_graph(StatefulMatcher *matcher, const Graph *graph);
double stateful_matcher_estimate(StatefulMatcher *matcher, double *distinct);
void stateful_matcher_open(StatefulMatcher *matcher, const Id *const *inputs, size_t n_rows);
size_t stateful_matcher_next(StatefulMatcher *matcher, uint32_t *rows, Id *const *outputs,
                             size_t capacity);
