/* A Matcher for a path with state: an OP_PATH that has a route. Each function does what the one of
 * the same name in matcher.h does. */
#pragma once

#include "engine/path/context.h"

typedef struct Walker Walker;

Walker *walker_new(const Op *pattern, const MatchContext *context);
void walker_free(Walker *walker);

size_t walker_variables(const Walker *walker, const Var **vars);
void walker_substitute(Walker *walker, size_t variable);
void walker_set_graph(Walker *walker, const Graph *graph);
double walker_estimate(Walker *walker, double *distinct);
void walker_open(Walker *walker, const Id *const *inputs, size_t n_rows);
size_t walker_next(Walker *walker, uint32_t *rows, Id *const *outputs, size_t capacity);
