/* Hash aggregation for one STEP_GROUP. Rows are added in batches, each of which completes some
 * groups, and the results are kept. It takes expected O(1) time a row.
 *
 * An aggregate whose value could depend on the order of its rows gets them in the order of their
 * text, so that both strategies and every run give the same term.
 *
 * Example: for `SELECT ?p (COUNT(?c) AS ?n) ... GROUP BY ?p`, the rows (:eve, :tom) and
 * (:eve, :kim) give the group (:eve) with the result "2". */
#pragma once

#include "engine/rdf/dict.h"
#include "engine/store/index.h"
#include "rules/language/clause.h"

typedef struct GroupTable GroupTable;

/* The results go into `terms`. */
GroupTable *group_table_new(const RuleStep *step, const Query *query, Dict *terms, Budget *budget);
void group_table_free(GroupTable *table);

/* Adds a match of one of the step's branches. It must not belong to a group of an earlier batch. */
void group_table_add(GroupTable *table, const Id *values);

/* Ends the batch, and returns the numbers of its groups. Without keys, that is always one group. */
Range group_table_finish(GroupTable *table);

/* One id for each key, and one for each aggregate. They stay in place until a row is added. */
const Id *group_table_keys(const GroupTable *table, uint32_t group);
const Id *group_table_results(const GroupTable *table, uint32_t group);
