/* Matches one triple pattern or path pattern against a graph, a batch of rows at a time. This is
 * the executor's interface to the folder.
 *
 * A constant predicate or a path goes to evaluator.h, a variable predicate to triple_scan.h, and
 * a stateful path to stateful/stateful_matcher.h. matcher.c has the set-up and the cardinality
 * estimates, and matcher_rows.c the loop over the rows. */
#pragma once

#include "engine/algebra/query.h"
#include "engine/path/index_scan.h"

typedef struct Matcher Matcher;

/* `pattern` is an OP_TRIPLE or an OP_PATH. It and `match_context` must outlive the matcher. */
Matcher *matcher_new(const Op *pattern, const MatchContext *match_context);
void matcher_free(Matcher *matcher);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Matcher, matcher_free)

/* The pattern's variables, each once. The arrays below have one entry for each, in this order.
 * A match binds them all, but for a path's own variables in a branch that it does not take. */
size_t matcher_variables(const Matcher *matcher, const Var **vars);

/* Says that EXISTS substitutes the variable, so that a value for it counts as a constant. */
void matcher_substitute(Matcher *matcher, size_t variable);

/* Says that duplicates do not matter among the values of the `wanted` variables, taken together
 * with the input row if `rows_matter`. The matcher may then drop some, until matcher_forget(). The
 * other variables get no outputs. */
void matcher_ignore_repeats(Matcher *matcher, const bool *wanted, bool rows_matter);
void matcher_forget(Matcher *matcher);

/* Needed before the functions below. Cheap for the graph that it has already. */
void matcher_set_graph(Matcher *matcher, const Graph *graph);

/* The scan whose pairs are exactly those of the pattern's predicate or path, or NULL. */
IndexScan *matcher_index_scan(const Matcher *matcher);

/* The expected number of matches, and of distinct values of each variable among them. */
double matcher_estimate(Matcher *matcher, double *distinct);

/* For each row, with `inputs` as below, about its number of matches, from the indexes alone.
 * Returns false, and writes nothing, if the pattern would need a search for that. */
bool matcher_fan_out(Matcher *matcher, const Id *const *inputs, size_t n_rows, uint32_t *counts);

/* Starts on `n_rows` rows, dropping what is left of the last ones. `inputs[v]` is the column of
 * variable v, or NULL; NULL and NO_ID leave it free. The columns must stay until the last
 * matcher_next(). */
void matcher_open(Matcher *matcher, const Id *const *inputs, size_t n_rows);

/* Gives up to `capacity` matches, in the order of the input rows: in `rows` which row each extends,
 * and in `outputs[v]` the value of v, bound before or not. Any of these columns may be NULL.
 * Returns 0 at the end, and when the budget fails. */
size_t matcher_next(Matcher *matcher, uint32_t *rows, Id *const *outputs, size_t capacity);
