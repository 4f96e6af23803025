/* Cyclic joins, in which no fixed order of the patterns suits every row.
 *
 * Variables are bound one at a time. Where several patterns lead from bound variables to a new one,
 * each row follows the pattern that has the fewest matches for it, and tests the others: that is
 * the generic join of Ngo, Ré and Rudra, "Skew strikes back". Where several variables could be
 * next, each row chooses among those in the same way. So a row leaves a hub last, and by a test. */
#pragma once

#include "engine/exec/pipeline.h"

enum {
    LEADERS_MAX = 6,
    CYCLE_MAX = 24
};

/* Patterns that follow each other in a join's order, and have one new variable at their ends. */
typedef struct {
    Node **patterns;
    size_t count;
    Vars vars;
    Node *leaders[LEADERS_MAX]; /* Those that link it to a bound variable. */
    size_t n_leaders;
} Knot;

/* The one that starts `inputs`. It may be empty. */
Knot knot_find(const Pipeline *pipeline, Node **inputs, size_t n_inputs);

/* Joins with a knot whose first pattern is a leader. Its first stage knows its fan-out.
 * `may_repeat` says that the rows so far may be the same. */
void knot_plan(Pipeline *pipeline, const Knot *knot, bool may_repeat, Vars needed);

/* Patterns that follow each other in a join's order, and lead from bound variables back to bound
 * ones. There may be others among them. */
typedef struct {
    Node **patterns;
    size_t count;
    Var targets[LEADERS_MAX]; /* The variables on it that could be bound next. */
    size_t n_targets;
} Cycle;

/* The one that starts `inputs`. It may be empty. */
Cycle cycle_find(const Pipeline *pipeline, Node **inputs, size_t n_inputs);

/* The patterns, in the arena, with the knot of `target` first. */
Node **cycle_order(const Pipeline *pipeline, const Cycle *cycle, Var target);
