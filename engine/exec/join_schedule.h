/* The state of the planning of an n-ary join (plan_join.c), and its schedule: the step at which
 * each conjunct of the filter can first be evaluated, and the step after which each column is dead.
 * The work is about O(inputs * variables).
 *
 * "Step i" is the point in the pipeline after the first i inputs have been joined.
 *
 * Example: SELECT ?z { ?x :p ?y . ?y :q ?z FILTER(?x != ?y) }, in this order, tests the conjunct
 * at step 1. The second pattern then outputs ?z alone. */
#pragma once

#include "engine/exec/equijoin.h"

typedef struct PendingConjunct {
    const LogicalExpr *conjunct;
    struct PendingConjunct *next;
} PendingConjunct;

typedef struct {
    Pipeline *pipeline;
    Execution *exec;
    LogicalOp *join;
    LogicalOp **order;
    VarSet visible; /* The variables that the conjuncts may read. */
    VarSet needed;
    VarSet read;      /* The variables that the inputs and the conjuncts read. */
    size_t *last_use; /* For each variable of `read`, the last step that reads it. */
    size_t *final;    /* For each variable of the join, the step from which it is fixed. */
    Equalities equalities;
    PendingConjunct *
        *ready; /* For each step, the conjuncts whose variables are final from then on. */
    size_t n_steps_done;
    bool may_have_duplicates; /* Projection may have made duplicate rows. */
    bool has_dropped;         /* Some column has been projected away, at any step so far. */
    bool is_cycle;            /* It is one order of a cycle within another plan. */
    size_t n_variants;        /* The number of orders in which these inputs are planned. */
    PendingConjunct
        *deferred; /* Ready conjuncts with an EXISTS, held back while the rows shrink. */
} JoinPlan;

/* Under set semantics, early duplicate elimination keeps a chain of patterns from multiplying
 * duplicates. */
void schedule_deduplicate(JoinPlan *plan, const LogicalOp *input);

/* The step from which no input changes any of `vars`. */
size_t schedule_final_step(const JoinPlan *plan, VarSet vars);

/* Places the conjuncts that have become ready up to `step`. */
void schedule_place_conjuncts(JoinPlan *plan, size_t step);

/* For a plan that has its order, or a new one. `fixed` are variables that have their values
 * beforehand. */
void schedule_order(JoinPlan *plan, const LogicalOp *filter, VarSet fixed);

/* Gets ready to join `count` inputs at once, and returns the variables to keep after them. A
 * conjunct that becomes ready among them is placed after them. */
VarSet schedule_begin_inputs(JoinPlan *plan, size_t step, size_t count);

/* Takes out the conjuncts that become ready after `step` and by `end`, but for those that must be
 * planned only once. Unless `within` is NULL, it takes only those that read no other variable. */
LogicalOp schedule_take_conjuncts(JoinPlan *plan, size_t step, size_t end, const VarSet *within);

/* Those of `vars` that no input from `step` on changes. */
VarSet schedule_fixed_at(const JoinPlan *plan, VarSet vars, size_t step);

/* The conjuncts that become ready after `step` and by `end`. */
LogicalOp schedule_list_conjuncts(const JoinPlan *plan, size_t step, size_t end);

/* Moves some later inputs forward, so that they are joined at `step`, and makes the schedule anew.
 * They keep their order. */
void schedule_bring_forward(JoinPlan *plan, size_t step, LogicalOp *const *inputs, size_t count);

/* Takes a conjunct that becomes ready after `step` out of the schedule. */
void schedule_drop_conjunct(JoinPlan *plan, size_t step, const Expr *conjunct);
