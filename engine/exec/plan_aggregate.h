/* Eager aggregation (Yan and Larson, "Eager aggregation and lazy aggregation"): the parts of a join
 * that only multiply the rows of a group are counted, and not enumerated.
 *
 * They are found by GYO reduction. An ear is a pattern that shares one variable with the rest of
 * the join, and whose others nothing reads. Removing ears one by one leaves a core, with trees of
 * patterns hanging from it. The core is planned as any join, and each tree becomes a count join
 * (count_join.h), which costs O(its triples) however many solutions it has.
 *
 * Example: `SELECT (COUNT(*) AS ?n) { ?o :product ?p . ?r :reviewFor ?p . ?p :feature ?f }` scans
 * the smallest pattern, and multiplies two index range lengths for each of its rows. */
#pragma once

#include "engine/exec/passes/passes.h"
#include "engine/exec/pipeline.h"

/* An optimiser pass: COUNT(?x) is COUNT(*) if ?x is always bound, and then nothing need read it. */
Pass count_rows;

/* Appends the input of `group`, an OP_GROUP, to give `read`. The last operator may give weights. */
void plan_group_input(Pipeline *pipeline, const LogicalOp *group, VarSet read);
