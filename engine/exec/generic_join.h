/* Generic join, the worst-case optimal join of Ngo, Ré and Rudra ("Skew strikes back"), for
 * cyclic patterns.
 *
 * Variables are bound one at a time. Where several patterns link bound variables to the new one,
 * each row enumerates the pattern with the fewest matches for it (the proposer) and checks the
 * others by index lookups. Where several variables could be next, each row chooses among them by
 * the same rule. So a high-degree node is probed, not enumerated. A step costs each row its
 * least fan-out times the number of patterns: O(n^1.5) lookups for the triangles of n edges,
 * where any fixed order of binary joins can need n^2.
 *
 * Example: in `?a :p ?b . ?b :p ?c . ?c :p ?a` with ?a and ?b bound, if ?b has 10,000 successors
 * and ?a has 3 predecessors, those 3 are the candidates for ?c, and each is checked against ?b. */
#pragma once

#include "engine/exec/pipeline.h"

enum {
    PROPOSERS_MAX = 6,
    CYCLE_MAX = 24
};

/* One step of generic join: consecutive patterns of the join order whose only unbound subject or
 * object is the same variable. */
typedef struct {
    LogicalOp **patterns;
    size_t count;
    VarSet vars;
    LogicalOp *proposers[PROPOSERS_MAX]; /* The patterns that link it to a bound variable. */
    size_t n_proposers;
} ExtendStep;

/* The step at the start of `inputs`. It may be empty. */
ExtendStep extend_step_find(const Pipeline *pipeline, LogicalOp **inputs, size_t n_inputs);

/* Plans a step whose first pattern is a proposer. The first operator that it adds knows its
 * fan-out. `may_have_duplicates` is about the rows so far. */
void extend_step_plan(Pipeline *pipeline, const ExtendStep *extension, bool may_have_duplicates,
                      VarSet needed);

/* Consecutive patterns of the join order that lead from bound variables back to bound ones.
 * Patterns that are not on the cycle may be among them. */
typedef struct {
    LogicalOp **patterns;
    size_t count;
    Var targets[PROPOSERS_MAX]; /* The variables on it that could be bound next. */
    size_t n_targets;
} JoinCycle;

/* The cycle at the start of `inputs`. It may be empty. */
JoinCycle cycle_find(const Pipeline *pipeline, LogicalOp **inputs, size_t n_inputs);

/* The patterns, in the arena, with the step that binds `target` first. */
LogicalOp **cycle_order(const Pipeline *pipeline, const JoinCycle *cycle, Var target);
