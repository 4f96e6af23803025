/* Semi-join reduction for the open ends of a repeated path.
 *
 * Such a path can have quadratically many pairs, of which the rest of the join keeps few. So the
 * patterns and conjuncts that restrict one end alone become a test in the path at that end. The
 * searches then return only pairs that are kept. If they waste their work, the matcher turns to the
 * other end (materialised_path.h); if nothing else reads the end, to one search for all rows.
 *
 * Example: `?a :parent+ ?b FILTER NOT EXISTS { ?b :parent ?c }` becomes `?a :parent+ / self::[has
 * no parent] ?b`. On a chain that is one search, back from its root. */
#pragma once

#include "engine/exec/join_rest.h"
#include "engine/exec/pipeline.h"

enum {
    PATH_ENDS_INPUTS_MAX = 64
};

typedef struct {
    LogicalOp *tests[2]; /* What the subject and the object must have a solution of, or NULL. */

    /* The path, and then the inputs that the tests stand in for. */
    size_t n_inputs;
    LogicalOp *inputs[PATH_ENDS_INPUTS_MAX];

    /* The conjuncts that the tests stand in for. */
    size_t n_conjuncts;
    const Expr **conjuncts;
} PathEnds;

/* The first input of `rest` must be a closure (logical_is_closure), and `rest` must have all the
 * conjuncts that are left. They may read `visible`, and `needed` is read after the join. The result
 * is in the arena, or NULL if there is nothing to gain. */
const PathEnds *path_ends_find(const Pipeline *pipeline, const JoinRest *rest, VarSet visible,
                               VarSet needed);

/* Joins with the pairs that pass the tests. */
void path_ends_plan(Pipeline *pipeline, const PathEnds *ends, VarSet needed);
