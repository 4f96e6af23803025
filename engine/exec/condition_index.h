/* An index of some rows of a join's build side, which finds the candidates for a probe row under a
 * JoinCondition: all the rows that satisfy it, and few others.
 *
 * Each disjunct has a k-d tree (box_tree.h), with a dimension for each expression of the build side
 * and one for a hash of the values' domains (value_bounds.h). The comparisons of a probe row make a
 * window in each tree. A row that is in several windows comes once.
 *
 * Example: under `?s < ?t && ?t < ?e`, the build row ?s = 10, ?e = 25 is the point (10, 25), and
 * the probe row ?t = 20 is the window of the points (x, y) with x < 20 and y > 20. */
#pragma once

#include "engine/base/box_tree.h"
#include "engine/exec/join_condition.h"
#include "engine/exec/pipeline.h"

/* Makes and searches the indexes for one condition. */
typedef struct ConditionIndexer ConditionIndexer;
typedef struct ConditionIndex ConditionIndex;

/* For the next operator to be added to `pipeline`, whose input is the probe side. `columns` has the
 * build side, one column for each of `vars`. The result is freed with the plan. */
ConditionIndexer *condition_indexer_new(const Pipeline *pipeline, const JoinCondition *condition,
                                        VarSet visible, VarSet vars, const IdVec *columns);

/* Indexes these rows of the build side. The result lasts until condition_indexer_reset(), and is
 * NULL if the budget fails. */
const ConditionIndex *condition_indexer_build(ConditionIndexer *indexer, const uint32_t *rows,
                                              size_t count);
void condition_indexer_reset(ConditionIndexer *indexer);

/* Says that the probe side has a new batch. */
void condition_indexer_feed(ConditionIndexer *indexer, size_t n_rows);

/* Starts the search for a row of that batch. */
void condition_indexer_seek(ConditionIndexer *indexer, const ConditionIndex *index, size_t row);

/* The next candidate row of the build side, or NO_BOX. */
uint32_t condition_indexer_next(ConditionIndexer *indexer);
