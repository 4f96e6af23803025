#include "engine/exec/join_schedule.h"

#include "engine/exec/plan.h"
#include "engine/exec/plan_leaf.h"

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

void schedule_deduplicate(JoinPlan *plan, const LogicalOp *input)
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

size_t schedule_final_step(const JoinPlan *plan, VarSet vars)
{
    size_t step = 0;
    for (size_t v = 0; v < vars.count; v++) {
        size_t at = varset_find(&plan->join->possible, vars.vars[v]);
        if (at < plan->join->possible.count)
            step = MAX(step, plan->final[at]);
    }
    return step;
}

static void add_conjuncts(JoinPlan *plan, const LogicalOp *filter)
{
    size_t n_steps = plan->join->n_inputs;
    PendingConjunct *pending = ARENA_NEW(plan->exec->arena, PendingConjunct, filter->n_exprs);
    for (size_t c = filter->n_exprs; c > 0; c--) {
        const LogicalExpr *conjunct = &filter->exprs[c - 1];
        size_t step = conjunct->is_volatile || plan->exec->options.unoptimised
                          ? n_steps
                          : schedule_final_step(plan, conjunct->vars);
        pending[c - 1] = (PendingConjunct){conjunct, plan->ready[step]};
        plan->ready[step] = &pending[c - 1];
        note_use(plan, conjunct->vars, conjunct->subpatterns ? n_steps : step);
    }
}

static void place_conjunct(const JoinPlan *plan, const PendingConjunct *pending)
{
    plan_conjunct(plan->pipeline, pending->conjunct, plan->visible, plan->pipeline->last->vars);
}

void schedule_place_conjuncts(JoinPlan *plan, size_t step)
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

/* Orders. */

void schedule_order(JoinPlan *plan, const LogicalOp *filter, VarSet fixed)
{
    Execution *exec = plan->exec;
    VarSet tested = filter ? logical_expr_vars(exec, filter) : NO_VARS;
    plan->read = varset_union(exec->arena, varset_union(exec->arena, plan->read, tested),
                              plan->join->mentioned);
    plan->last_use = ARENA_NEW(exec->arena, size_t, plan->read.count);
    plan->ready = ARENA_NEW(exec->arena, PendingConjunct *, plan->join->n_inputs + 1);
    execution_charge(exec, 2 * plan->read.count * sizeof(size_t));
    if (exec->failed)
        return;
    for (size_t i = 0; i < plan->join->n_inputs; i++)
        note_use(plan, plan->order[i]->mentioned, i);
    for (const PendingConjunct *pending = plan->deferred; pending; pending = pending->next)
        note_use(plan, pending->conjunct->vars, plan->join->n_inputs);
    find_final_steps(plan, fixed);
    if (filter)
        add_conjuncts(plan, filter);
}

VarSet schedule_begin_inputs(JoinPlan *plan, size_t step, size_t count)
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

static LogicalOp filter_of(const JoinPlan *plan, const GArray *conjuncts)
{
    size_t bytes = conjuncts->len * sizeof(LogicalExpr);
    execution_charge(plan->exec, bytes);
    return (LogicalOp){.kind = OP_FILTER,
                       .n_exprs = conjuncts->len,
                       .exprs = arena_copy(plan->exec->arena, conjuncts->data, bytes)};
}

LogicalOp schedule_take_conjuncts(JoinPlan *plan, size_t step, size_t end, const VarSet *within)
{
    g_autoptr(GArray) taken = g_array_new(FALSE, FALSE, sizeof(LogicalExpr));
    for (size_t inner = step + 1; inner <= end; inner++)
        for (PendingConjunct **link = &plan->ready[inner]; *link;) {
            const LogicalExpr *conjunct = (*link)->conjunct;
            if (conjunct->subpatterns || conjunct->is_volatile ||
                (within && !varset_is_subset(conjunct->vars, *within))) {
                link = &(*link)->next;
                continue;
            }
            g_array_append_vals(taken, conjunct, 1);
            *link = (*link)->next;
        }
    return filter_of(plan, taken);
}

VarSet schedule_fixed_at(const JoinPlan *plan, VarSet vars, size_t step)
{
    VarSet fixed = NO_VARS;
    for (size_t v = 0; v < vars.count; v++)
        if (schedule_final_step(plan, varset_view(&vars.vars[v], 1)) <= step)
            fixed = varset_with(plan->exec->arena, fixed, vars.vars[v]);
    return fixed;
}

LogicalOp schedule_list_conjuncts(const JoinPlan *plan, size_t step, size_t end)
{
    g_autoptr(GArray) listed = g_array_new(FALSE, FALSE, sizeof(LogicalExpr));
    for (size_t inner = step + 1; inner <= end; inner++)
        for (const PendingConjunct *pending = plan->ready[inner]; pending; pending = pending->next)
            g_array_append_vals(listed, pending->conjunct, 1);
    return filter_of(plan, listed);
}

void schedule_bring_forward(JoinPlan *plan, size_t step, LogicalOp *const *inputs, size_t count)
{
    size_t n_inputs = plan->join->n_inputs;
    execution_charge(plan->exec, 2 * n_inputs * sizeof(void *));
    LogicalOp **order = arena_copy(plan->exec->arena, plan->order, n_inputs * sizeof(LogicalOp *));
    memcpy(order + step, inputs, count * sizeof(LogicalOp *));
    for (size_t i = step, n_moved = 0, next = step + count; i < n_inputs; i++) {
        if (n_moved < count && plan->order[i] == inputs[n_moved])
            n_moved++;
        else
            order[next++] = plan->order[i];
    }
    LogicalOp filter = schedule_list_conjuncts(plan, step, n_inputs);
    plan->order = order;
    schedule_order(plan, &filter, NO_VARS);
}

void schedule_drop_conjunct(JoinPlan *plan, size_t step, const Expr *conjunct)
{
    for (size_t inner = step + 1; inner <= plan->join->n_inputs; inner++)
        for (PendingConjunct **link = &plan->ready[inner]; *link; link = &(*link)->next)
            if ((*link)->conjunct->expr == conjunct) {
                *link = (*link)->next;
                return;
            }
}
