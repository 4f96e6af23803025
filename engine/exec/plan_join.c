/* Plans an n-ary join as a left-deep pipeline: orders the inputs (join_order.h), and picks a method
 * for each step. Conjuncts are evaluated and columns projected away as early as possible
 * (join_schedule.h).
 *
 *     the next inputs                                   method
 *     are compared with the rows by one equality        equijoin.h
 *     are compared with them in other ways              theta_join.h
 *     only filter the rows, under set semantics         a semi-join (exists.h)
 *     are a repeated path and what restricts its ends   path_ends.h
 *     close a cycle                                     generic_join.h
 *     otherwise                                         plan_join_onto(), one by one */
#include "engine/exec/generic_join.h"
#include "engine/exec/join_order.h"
#include "engine/exec/join_schedule.h"
#include "engine/exec/path_ends.h"
#include "engine/exec/plan.h"
#include "engine/exec/theta_join.h"

enum {
    VARIANTS_MAX = 24
};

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
    schedule_order(plan, filter, NO_VARS);
    return plan;
}

/* Steps. */

static void plan_steps(JoinPlan *plan, size_t first);

static size_t join_extend_step(JoinPlan *plan, size_t step, const ExtendStep *extension)
{
    bool may_have_duplicates = plan->has_dropped;
    extend_step_plan(plan->pipeline, extension, may_have_duplicates,
                     schedule_begin_inputs(plan, step, extension->count));
    return extension->count;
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
                      .is_cycle = true,
                      .n_variants = plan->n_variants * n_orders};
    model.join = logical_join(exec, cycle->patterns, cycle->count);
    LogicalOp filter = schedule_take_conjuncts(plan, step, step + cycle->count, NULL);
    VarSet fixed = schedule_fixed_at(plan, model.join->possible, step);
    model.needed = schedule_begin_inputs(plan, step, cycle->count);
    Operator *router = n_orders > 1 ? intersect_operator(plan->pipeline, n_orders, NO_VARS,
                                                         model.join->possible, model.needed)
                                    : NULL;
    Pipeline *pipeline = router ? router->children : plan->pipeline;
    for (size_t i = 0; i < n_orders && !exec->failed; i++, pipeline = pipeline->sibling) {
        JoinPlan variant = model;
        variant.pipeline = pipeline;
        variant.order = cycle_order(pipeline, cycle, cycle->targets[i]);
        schedule_order(&variant, &filter, fixed);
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
            schedule_final_step(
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
    LogicalOp *rest = logical_join(exec, plan->order + step, count);
    LogicalOp filter = schedule_take_conjuncts(plan, step, step + count, NULL);
    exists_operator(plan->pipeline, logical_filter(exec, rest, filter.exprs, filter.n_exprs),
                    varset_union(exec->arena, plan->visible, rest->possible), false,
                    schedule_begin_inputs(plan, step, count));
    return count;
}

/* Returns whether an equality has joined the input. */
static bool try_equijoin(JoinPlan *plan, size_t step)
{
    LogicalOp *input = plan->order[step];
    for (size_t i = 0; i < plan->equalities.count; i++) {
        const Equation *equality = &plan->equalities.items[i];
        for (size_t known = 0; known < 2; known++) {
            if (schedule_final_step(plan, equality->sides[known].vars) > step ||
                schedule_final_step(plan, equality->sides[!known].vars) != step + 1 ||
                !equijoin_applies(plan->pipeline, equality, known, input, plan->visible))
                continue;
            equijoin_plan(plan->pipeline, equality, known, input, plan->visible,
                          schedule_begin_inputs(plan, step, 1));
            return true;
        }
    }
    return false;
}

/* With the conjuncts that become ready within `n_steps` of `step`. */
static JoinRest rest_of(const JoinPlan *plan, size_t step, size_t n_steps)
{
    Execution *exec = plan->exec;
    size_t n_left = plan->join->n_inputs - step;
    LogicalOp filter = schedule_list_conjuncts(plan, step, step + MIN(n_left, n_steps));
    VarSet readable =
        pipeline_readable(plan->pipeline, logical_expr_vars(exec, &filter), plan->visible);
    VarSet substituted =
        varset_intersection(exec->arena, readable, plan->pipeline->context->substituted);
    return (JoinRest){
        .n_inputs = n_left,
        .inputs = plan->order + step,
        .n_conjuncts = filter.n_exprs,
        .conjuncts = filter.exprs,
        .fixed = varset_union(exec->arena, schedule_fixed_at(plan, readable, step), substituted)};
}

static bool may_reorder(const JoinPlan *plan)
{
    return !plan->exec->options.unoptimised && !plan->is_cycle;
}

/* Generic join bounds the work on a cycle, so only a selective theta join takes its place.
 * `awaits` is set if such a one may start at a later step, which a cycle would swallow. */
G_NO_INLINE static const ThetaJoin *find_theta_join(const JoinPlan *plan, size_t step, bool *awaits)
{
    if (!may_reorder(plan))
        return NULL;
    JoinRest rest = rest_of(plan, step, THETA_INPUTS_MAX);
    const ThetaJoin *theta = theta_join_find(plan->pipeline, &rest);
    *awaits = !theta && theta_join_may_follow(plan->pipeline, &rest);
    if (!theta || theta->condition.is_selective || rest.n_inputs < 2)
        return theta;
    ExtendStep extension = extend_step_find(plan->pipeline, plan->order + step, rest.n_inputs);
    bool is_cyclic =
        extension.n_proposers > 1 ||
        (extension.count &&
         cycle_find(plan->pipeline, plan->order + step, rest.n_inputs).count > extension.count);
    return is_cyclic ? NULL : theta;
}

/* Returns how many inputs it has joined, which may be none. */
G_NO_INLINE static size_t join_restricted_path(JoinPlan *plan, size_t step)
{
    if (!may_reorder(plan) || !logical_is_closure(plan->order[step]) ||
        plan->join->n_inputs - step > PATH_ENDS_INPUTS_MAX)
        return 0;
    JoinRest rest = rest_of(plan, step, PATH_ENDS_INPUTS_MAX);
    const PathEnds *ends = path_ends_find(plan->pipeline, &rest, plan->visible, plan->needed);
    if (!ends)
        return 0;
    for (size_t c = 0; c < ends->n_conjuncts; c++)
        schedule_drop_conjunct(plan, step, ends->conjuncts[c]);
    schedule_bring_forward(plan, step, ends->inputs, ends->n_inputs);
    path_ends_plan(plan->pipeline, ends, schedule_begin_inputs(plan, step, ends->n_inputs));
    return ends->n_inputs;
}

G_NO_INLINE static size_t join_by_theta(JoinPlan *plan, size_t step, const ThetaJoin *theta)
{
    size_t count = theta->n_inputs;
    schedule_bring_forward(plan, step, theta->inputs, count);
    LogicalOp *build = logical_join(plan->exec, theta->inputs, count);
    if (plan->exec->failed)
        return count;
    LogicalOp filter = schedule_take_conjuncts(plan, step, step + count, &build->certain);
    theta_join_plan(plan->pipeline, theta,
                    logical_filter(plan->exec, build, filter.exprs, filter.n_exprs), plan->visible,
                    schedule_begin_inputs(plan, step, count));
    return count;
}

/* Returns how many inputs it has joined. */
static size_t plan_step(JoinPlan *plan, size_t step)
{
    bool awaits_theta = false;
    const ThetaJoin *theta = find_theta_join(plan, step, &awaits_theta);
    if (!theta && try_equijoin(plan, step))
        return 1;
    if (rest_is_semi_join(plan, step) && rest_is_correlated(plan, step))
        return semi_join_rest(plan, step);
    if (theta)
        return join_by_theta(plan, step, theta);
    for (size_t i = 0; i < plan->equalities.count; i++)
        equijoin_bind_key(plan->pipeline, &plan->equalities.items[i], plan->order[step],
                          plan->visible);
    size_t count = join_restricted_path(plan, step);
    if (!count && !awaits_theta)
        count = join_cyclic_inputs(plan, step);
    if (!count)
        plan_join_onto(plan->pipeline, plan->order[step], schedule_begin_inputs(plan, step, 1));
    return MAX(count, 1);
}

static void plan_steps(JoinPlan *plan, size_t first)
{
    for (size_t step = first; step < plan->join->n_inputs && !plan->exec->failed;) {
        schedule_place_conjuncts(plan, step);
        schedule_deduplicate(plan, plan->order[step]);
        step += plan_step(plan, step);
    }
    schedule_place_conjuncts(plan, plan->join->n_inputs);
    pipeline_narrow(plan->pipeline, plan->needed);
}

void plan_join(Pipeline *pipeline, LogicalOp *node, const LogicalOp *filter, VarSet visible,
               VarSet needed)
{
    plan_steps(join_plan_new(pipeline, node, filter, visible, needed), 0);
}
