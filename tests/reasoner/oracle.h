/* The right rows of a query under rules: those of the unoptimised query, with no reasoning, over
 * the naive closure of each graph. */
#pragma once

#include "rhopath/rhopath.h"
#include "rules/language/ruleset.h"

typedef struct Oracle Oracle;

/* The data's named graphs may be :g1 and :g2. Returns NULL if a closure is too costly. */
Oracle *oracle_new(const RuleSet *rules, const RhoData *data);
void oracle_free(Oracle *oracle);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Oracle, oracle_free)

/* Each of the dataset clauses that a query may have, and NULL after the last. */
const char *oracle_dataset_clause(size_t index);

/* The rows, as sorted lines with `-` for no value. Returns NULL if they are too costly, or if the
 * dataset clause names a graph that the data lacks. */
GPtrArray *oracle_rows(Oracle *oracle, const char *query, RhoDialect dialect);

/* The rows of `results` in the same form, or NULL on an error. */
GPtrArray *results_rows(RhoResults *results, GError **error);
