/* Plans theta joins: joins by the comparisons of a filter (join_condition.h), beside any shared
 * variables. They cover what an equi-join (equijoin.h) does not: ranges, bands, overlaps,
 * disjunctions, several equalities, and equalities within the groups of a many-to-many join.
 *
 * Where the next input of a join would multiply the rows, that input and those that lead from it to
 * the compared variables become one build side. Each row then costs a search of an index
 * (theta_join_operator.c), so the join takes about O((left + right) log right + output) and not
 * O(left * right). The filter is still tested afterwards.
 *
 * Example: in `?a :in ?g ; :at ?s . ?b :in ?g ; :at ?t FILTER(?t > ?s && ?t < ?s + 5)`, the rows of
 * ?a would be multiplied by `?b :in ?g`. That pattern and `?b :at ?t` are the build side, grouped
 * by ?g and indexed by ?t. */
#pragma once

#include "engine/exec/join_condition.h"
#include "engine/exec/join_rest.h"
#include "engine/exec/pipeline.h"

enum {
    THETA_INPUTS_MAX = 32 /* The build side is sought among so many of the inputs. */
};

typedef struct {
    size_t n_inputs;
    LogicalOp *inputs[THETA_INPUTS_MAX];
    JoinCondition condition;
} ThetaJoin;

/* The theta join that should come next, in the arena; NULL unless the estimates say that one pays.
 */
const ThetaJoin *theta_join_find(const Pipeline *pipeline, const JoinRest *rest);

/* Whether the next input does not multiply the rows, and a selective condition links them to later
 * inputs. */
bool theta_join_may_follow(const Pipeline *pipeline, const JoinRest *rest);

/* Joins with those solutions of `node` for which the condition may hold. `node` is the join of the
 * inputs, perhaps filtered by conjuncts whose variables it always binds. */
void theta_join_plan(Pipeline *pipeline, const ThetaJoin *join, LogicalOp *node, VarSet visible,
                     VarSet needed);
