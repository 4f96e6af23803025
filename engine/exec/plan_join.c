/* Plans an n-ary join as a left-deep pipeline: orders the inputs (join_order.h), picks a method
 * for each, evaluates each conjunct of the filter as early as possible, and projects each column
 * away after its last use. Apart from the ordering, the work is about O(inputs * variables).
 *
 * "Step i" is the point in the pipeline after the first i inputs have been joined.
 *
 * Example: SELECT ?z { ?x :p ?y . ?y :q ?z FILTER(?x != ?y) }, in this order, tests the conjunct
 * at step 1. The second pattern then outputs ?z alone. */
#include "engine/exec/equijoin.h"
#include "engine/exec/generic_join.h"
#include "engine/exec/join_order.h"
#include "engine/exec/plan.h"
#include "engine/exec/plan_leaf.h"

enum {
    VARIANTS_MAX = 24
};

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
    size_t n_variants;        /* The number of orders in which these inputs are planned. */
    PendingConjunct
        *deferred; /* Ready conjuncts with an EXISTS, held back while the rows shrink. */
} JoinPlan;

/* Columns. */

static void note_use(JoinPlan *plan, VarSet vars, size_t step)
{
    for (size_t v = 0; v < vars.count; v++) {
        size_t *last_use = &plan->last_use[varset_find(&plan->read, vars.vars[v])];
        *last_use = MAX(*last_use, step);
    }
}

/* Those of the pipeline's variables and of `bound` that are read at `step` or later. */
static VarSet find_live(const JoinPlan *plan, VarSet bound, size_t step)
{
    VarSet vars = varset_union(plan->exec->arena, plan->pipeline->last->vars, bound);
    g_auto(IdVec) dead = {.budget = plan->exec->budget};
    for (size_t v = 0; v < vars.count; v++) {
        size_t at = varset_find(&plan->read, vars.vars[v]);
        if ((at == plan->read.count || plan->last_use[at] < step) &&
            !varset_has(&plan->needed, vars.vars[v]))
            idvec_push(&dead, vars.vars[v]);
    }
    return varset_difference(plan->exec->arena, vars, varset_view(dead.ids, dead.count));
}

/* Whether some of `vars`, which the pipeline has bound itself, are not in `live`. */
static bool loses_any(const JoinPlan *plan, VarSet vars, VarSet live)
{
    const Pipeline *pipeline = plan->pipeline;
    for (size_t v = 0; v < vars.count; v++)
        if (!varset_has(&live, vars.vars[v]) && !varset_has(&pipeline->seed->vars, vars.vars[v]) &&
            !varset_has(&pipeline->context->substituted, vars.vars[v]))
            return true;
    return false;
}

/* Under set semantics, early duplicate elimination keeps a chain of patterns from multiplying
 * duplicates. */
static void deduplicate_before(JoinPlan *plan, const LogicalOp *input)
{
    if (!plan->may_have_duplicates || !plan->pipeline->ignores_duplicates ||
        varset_is_subset(input->possible, pipeline_bound_vars(plan->pipeline)))
        return;
    partial_distinct_operator(plan->pipeline);
    plan->may_have_duplicates = false;
}

/* Conjuncts. */

static void find_final_steps(JoinPlan *plan, VarSet fixed)
{
    VarSet vars = plan->join->possible;
    plan->final = ARENA_NEW(plan->exec->arena, size_t, vars.count);
    for (size_t step = plan->join->n_inputs; step > 0; step--) {
        const LogicalOp *input = plan->order[step - 1];
        for (size_t v = 0; v < input->possible.count; v++) {
            Var var = input->possible.vars[v];
            size_t *final = &plan->final[varset_find(&vars, var)];
            if (!varset_has(&fixed, var) && (!*final || varset_has(&input->certain, var)))
                *final = step;
        }
    }
}

/* The step from which no input changes any of `vars`. */
static size_t final_step(const JoinPlan *plan, VarSet vars)
{
    size_t step = 0;
    for (size_t v = 0; v < vars.count; v++) {
        size_t at = varset_find(&plan->join->possible, vars.vars[v]);
        if (at < plan->join->possible.count)
            step = MAX(step, plan->final[at]);
    }
    return step;
}

static void schedule_conjuncts(JoinPlan *plan, const LogicalOp *filter)
{
    size_t n_steps = plan->join->n_inputs;
    PendingConjunct *pending = ARENA_NEW(plan->exec->arena, PendingConjunct, filter->n_exprs);
    for (size_t c = filter->n_exprs; c > 0; c--) {
        const LogicalExpr *conjunct = &filter->exprs[c - 1];
        size_t step = conjunct->is_volatile || plan->exec->options.unoptimised
                          ? n_steps
                          : final_step(plan, conjunct->vars);
        pending[c - 1] = (PendingConjunct){conjunct, plan->ready[step]};
        plan->ready[step] = &pending[c - 1];
        note_use(plan, conjunct->vars, conjunct->subpatterns ? n_steps : step);
    }
}

static void place_conjunct(const JoinPlan *plan, const PendingConjunct *pending)
{
    plan_conjunct(plan->pipeline, pending->conjunct, plan->visible, plan->pipeline->last->vars);
}

/* Places the conjuncts that have become ready up to `step`. */
static void place_conjuncts(JoinPlan *plan, size_t step)
{
    for (; plan->n_steps_done <= step; plan->n_steps_done++)
        for (PendingConjunct *pending = plan->ready[plan->n_steps_done], *next; pending;
             pending = next) {
            next = pending->next;
            if (!pending->conjunct->subpatterns) {
                place_conjunct(plan, pending);
                continue;
            }
            pending->next = plan->deferred;
            plan->deferred = pending;
        }
    if (!plan->deferred ||
        (step < plan->join->n_inputs &&
         plan_estimate(plan->pipeline, plan->order[step]) <= plan->pipeline->last->estimate))
        return;
    for (; plan->deferred; plan->deferred = plan->deferred->next)
        place_conjunct(plan, plan->deferred);
}

/* Setting up. */

static LogicalOp **choose_order(const JoinPlan *plan, const LogicalOp *filter)
{
    const Pipeline *pipeline = plan->pipeline;
    if (plan->exec->options.unoptimised || plan->exec->failed || plan->join->n_inputs < 2)
        return plan->join->inputs;
    return join_order(plan->exec, &(JoinProblem){.join = plan->join,
                                                 .filter = filter,
                                                 .n_pairs = plan->equalities.n_pairs,
                                                 .pairs = plan->equalities.pairs,
                                                 .graph = pipeline->context->graph,
                                                 .bound = pipeline_bound_vars(pipeline),
                                                 .rows = pipeline->last->estimate});
}

/* For a plan that has its order. `fixed` are variables that have their values beforehand. */
static void schedule(JoinPlan *plan, const LogicalOp *filter, VarSet fixed)
{
    Execution *exec = plan->exec;
    VarSet tested = filter ? logical_expr_vars(exec, filter) : NO_VARS;
    plan->read = varset_union(exec->arena, plan->join->mentioned, tested);
    plan->last_use = ARENA_NEW(exec->arena, size_t, plan->read.count);
    plan->ready = ARENA_NEW(exec->arena, PendingConjunct *, plan->join->n_inputs + 1);
    execution_charge(exec, 2 * plan->read.count * sizeof(size_t));
    if (exec->failed)
        return;
    for (size_t i = 0; i < plan->join->n_inputs; i++)
        note_use(plan, plan->order[i]->mentioned, i);
    find_final_steps(plan, fixed);
    if (filter)
        schedule_conjuncts(plan, filter);
}

/* Not inlined, to keep the stack frames of nested joins small. */
G_NO_INLINE static JoinPlan *join_plan_new(Pipeline *pipeline, LogicalOp *node,
                                           const LogicalOp *filter, VarSet visible, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    JoinPlan *plan = ARENA_NEW(exec->arena, JoinPlan, 1);
    *plan = (JoinPlan){.pipeline = pipeline,
                       .exec = exec,
                       .join = logical_as_join(exec, node),
                       .visible = visible,
                       .needed = needed,
                       .n_variants = 1};
    plan->equalities = equijoin_find(pipeline, filter, &plan->join);
    plan->order = choose_order(plan, filter);
    schedule(plan, filter, NO_VARS);
    return plan;
}

/* Steps. */

static void plan_steps(JoinPlan *plan, size_t first);

/* Gets ready to join `count` inputs at once, and returns the variables to keep after them. A
 * conjunct that becomes ready among them is placed after them. */
static VarSet begin_inputs(JoinPlan *plan, size_t step, size_t count)
{
    VarSet bound = NO_VARS;
    for (size_t inner = step; inner < step + count; inner++) {
        bound = varset_union(plan->exec->arena, bound, plan->order[inner]->possible);
        for (const PendingConjunct *pending = plan->ready[inner]; inner > step && pending;
             pending = pending->next)
            note_use(plan, pending->conjunct->vars, step + count);
    }
    VarSet columns = plan->pipeline->last->vars;
    VarSet live = find_live(plan, bound, step + count);
    plan->may_have_duplicates |= loses_any(plan, bound, live) || loses_any(plan, columns, live);
    plan->has_dropped |= plan->may_have_duplicates || !varset_is_subset(columns, live);
    return live;
}

static size_t join_extend_step(JoinPlan *plan, size_t step, const ExtendStep *extension)
{
    bool may_have_duplicates = plan->has_dropped;
    extend_step_plan(plan->pipeline, extension, may_have_duplicates,
                     begin_inputs(plan, step, extension->count));
    return extension->count;
}

/* Takes out the conjuncts that become ready after `step` and by `end`, but for those that must be
 * planned only once. */
static LogicalOp take_conjuncts(JoinPlan *plan, size_t step, size_t end)
{
    g_autoptr(GArray) taken = g_array_new(FALSE, FALSE, sizeof(LogicalExpr));
    for (size_t inner = step + 1; inner <= end; inner++)
        for (PendingConjunct **link = &plan->ready[inner]; *link;) {
            const LogicalExpr *conjunct = (*link)->conjunct;
            if (conjunct->subpatterns || conjunct->is_volatile) {
                link = &(*link)->next;
                continue;
            }
            g_array_append_vals(taken, conjunct, 1);
            *link = (*link)->next;
        }
    return (LogicalOp){
        .kind = OP_FILTER,
        .n_exprs = taken->len,
        .exprs = arena_copy(plan->exec->arena, taken->data, taken->len * sizeof(LogicalExpr))};
}

static VarSet fixed_at(const JoinPlan *plan, VarSet vars, size_t step)
{
    VarSet fixed = NO_VARS;
    for (size_t v = 0; v < vars.count; v++)
        if (final_step(plan, varset_view(&vars.vars[v], 1)) <= step)
            fixed = varset_with(plan->exec->arena, fixed, vars.vars[v]);
    return fixed;
}

/* Plans a cycle as a join of its own, once for each variable that a row may bind first. */
G_NO_INLINE static size_t join_cycle(JoinPlan *plan, size_t step, const JoinCycle *cycle)
{
    Execution *exec = plan->exec;
    size_t n_orders = MIN(cycle->n_targets, VARIANTS_MAX / plan->n_variants);
    JoinPlan model = {.pipeline = plan->pipeline,
                      .exec = exec,
                      .visible = plan->visible,
                      .has_dropped = plan->has_dropped,
                      .n_variants = plan->n_variants * n_orders};
    model.join = logical_new(
        exec, &(LogicalOp){.kind = OP_JOIN, .n_inputs = cycle->count, .inputs = cycle->patterns});
    LogicalOp filter = take_conjuncts(plan, step, step + cycle->count);
    VarSet fixed = fixed_at(plan, model.join->possible, step);
    model.needed = begin_inputs(plan, step, cycle->count);
    Operator *router = n_orders > 1 ? intersect_operator(plan->pipeline, n_orders, NO_VARS,
                                                         model.join->possible, model.needed)
                                    : NULL;
    Pipeline *pipeline = router ? router->children : plan->pipeline;
    for (size_t i = 0; i < n_orders && !exec->failed; i++, pipeline = pipeline->sibling) {
        JoinPlan variant = model;
        variant.pipeline = pipeline;
        variant.order = cycle_order(pipeline, cycle, cycle->targets[i]);
        schedule(&variant, &filter, fixed);
        if (exec->failed)
            break;
        ExtendStep extension = extend_step_find(pipeline, variant.order, cycle->count);
        plan_steps(&variant, join_extend_step(&variant, 0, &extension));
        plan->pipeline->last->estimate = pipeline->last->estimate;
    }
    return cycle->count;
}

/* Returns how many inputs it has joined, which may be none. */
G_NO_INLINE static size_t join_cyclic_inputs(JoinPlan *plan, size_t step)
{
    size_t n_left = plan->join->n_inputs - step;
    if (plan->exec->options.unoptimised || n_left < 2)
        return 0;
    ExtendStep extension = extend_step_find(plan->pipeline, plan->order + step, n_left);
    JoinCycle cycle =
        extension.count ? cycle_find(plan->pipeline, plan->order + step, n_left) : (JoinCycle){0};
    if (cycle.count > extension.count)
        return join_cycle(plan, step, &cycle);
    return extension.n_proposers > 1 ? join_extend_step(plan, step, &extension) : 0;
}

/* Whether the inputs from `step` on are plain patterns that only filter the rows so far. */
static bool rest_is_semi_join(const JoinPlan *plan, size_t step)
{
    const Pipeline *pipeline = plan->pipeline;
    if (!pipeline->ignores_duplicates || plan->join->n_inputs - step > CYCLE_MAX ||
        !varset_intersects(plan->needed, plan->join->possible))
        return false;
    for (size_t i = step; i < plan->join->n_inputs; i++) {
        const LogicalOp *input = plan->order[i];
        if (!logical_is_pattern(input) || !logical_is_conjunctive(input) ||
            final_step(
                plan, varset_intersection(plan->exec->arena, input->possible, plan->needed)) > step)
            return false;
        for (const PendingConjunct *pending = plan->ready[i + 1]; pending; pending = pending->next)
            if (pending->conjunct->subpatterns || pending->conjunct->is_volatile)
                return false;
    }
    return true;
}

/* Whether those inputs refer back to the rows so far, by a conjunct or by a cycle that is longer
 * than one extension step. */
static bool rest_is_correlated(const JoinPlan *plan, size_t step)
{
    size_t n_left = plan->join->n_inputs - step;
    for (size_t i = step + 1; i <= plan->join->n_inputs; i++)
        for (const PendingConjunct *pending = plan->ready[i]; pending; pending = pending->next)
            if (varset_intersects(pending->conjunct->vars, plan->pipeline->last->vars))
                return true;
    return cycle_find(plan->pipeline, plan->order + step, n_left).count >
           extend_step_find(plan->pipeline, plan->order + step, n_left).count;
}

/* Plans such inputs as a semi-join, which stops at the first of their solutions for each row.
 *
 *     SELECT DISTINCT ?a { ?a :wrote ?book . ?b :wrote ?book FILTER(?a != ?b) } */
G_NO_INLINE static size_t semi_join_rest(JoinPlan *plan, size_t step)
{
    Execution *exec = plan->exec;
    size_t count = plan->join->n_inputs - step;
    LogicalOp *rest = logical_new(
        exec, &(LogicalOp){.kind = OP_JOIN, .n_inputs = count, .inputs = plan->order + step});
    LogicalOp filter = take_conjuncts(plan, step, step + count);
    exists_operator(plan->pipeline, logical_filter(exec, rest, filter.exprs, filter.n_exprs),
                    varset_union(exec->arena, plan->visible, rest->possible), false,
                    begin_inputs(plan, step, count));
    return count;
}

/* Returns whether an equality has joined the input. */
static bool try_equijoin(JoinPlan *plan, size_t step)
{
    LogicalOp *input = plan->order[step];
    for (size_t i = 0; i < plan->equalities.count; i++) {
        const Equation *equality = &plan->equalities.items[i];
        for (size_t known = 0; known < 2; known++) {
            if (final_step(plan, equality->sides[known].vars) > step ||
                final_step(plan, equality->sides[!known].vars) != step + 1 ||
                !equijoin_applies(plan->pipeline, equality, known, input, plan->visible))
                continue;
            equijoin_plan(plan->pipeline, equality, known, input, plan->visible,
                          begin_inputs(plan, step, 1));
            return true;
        }
    }
    return false;
}

/* Returns how many inputs it has joined. */
static size_t plan_step(JoinPlan *plan, size_t step)
{
    if (try_equijoin(plan, step))
        return 1;
    if (rest_is_semi_join(plan, step) && rest_is_correlated(plan, step))
        return semi_join_rest(plan, step);
    for (size_t i = 0; i < plan->equalities.count; i++)
        equijoin_bind_key(plan->pipeline, &plan->equalities.items[i], plan->order[step],
                          plan->visible);
    size_t count = join_cyclic_inputs(plan, step);
    if (!count)
        plan_join_onto(plan->pipeline, plan->order[step], begin_inputs(plan, step, 1));
    return MAX(count, 1);
}

static void plan_steps(JoinPlan *plan, size_t first)
{
    for (size_t step = first; step < plan->join->n_inputs && !plan->exec->failed;) {
        place_conjuncts(plan, step);
        deduplicate_before(plan, plan->order[step]);
        step += plan_step(plan, step);
    }
    place_conjuncts(plan, plan->join->n_inputs);
    pipeline_narrow(plan->pipeline, plan->needed);
}

void plan_join(Pipeline *pipeline, LogicalOp *node, const LogicalOp *filter, VarSet visible,
               VarSet needed)
{
    plan_steps(join_plan_new(pipeline, node, filter, visible, needed), 0);
}
