/* Plans a join: orders its inputs, places the filter's clauses among them, and drops each column
 * after its last use. Step i is the time after i inputs. */
#include "engine/exec/cycle.h"
#include "engine/exec/equations.h"
#include "engine/exec/join_order.h"
#include "engine/exec/plan.h"

enum {
    COPIES_MAX = 24
};

typedef struct Waiting {
    const Clause *clause;
    struct Waiting *next;
} Waiting;

typedef struct {
    Pipeline *pipeline;
    Execution *exec;
    Node *join;
    Node **order;
    Vars visible; /* To the clauses. */
    Vars needed;
    Vars read;        /* By the inputs and the clauses, */
    size_t *last_use; /* and for each of those the last step that reads it. */
    size_t *final; /* For each variable that the join may bind, the step from which it stays as it
                      is. */
    Equations equations;
    Waiting **ready; /* For each step, the clauses whose variables are final from then on. */
    size_t n_steps_done;
    bool may_repeat;  /* Columns have been dropped, so that rows may have become the same. */
    bool has_dropped; /* The same, of any column, and even if the repeats are gone since. */
    size_t n_copies;  /* In how many orders these inputs are planned. */
    Waiting *costly;  /* Clauses with an EXISTS that are ready, and wait for fewer rows. */
} JoinPlan;

/* Columns. */

static void note_use(JoinPlan *plan, Vars vars, size_t step)
{
    for (size_t v = 0; v < vars.count; v++) {
        size_t *last_use = &plan->last_use[vars_find(plan->read, vars.vars[v])];
        *last_use = MAX(*last_use, step);
    }
}

/* Those of the pipeline's variables and of `bound` that are read at `step` or later. */
static Vars find_live(const JoinPlan *plan, Vars bound, size_t step)
{
    Vars vars = vars_union(plan->exec->arena, plan->pipeline->last->vars, bound);
    g_auto(IdVec) dead = {.budget = plan->exec->budget};
    for (size_t v = 0; v < vars.count; v++) {
        size_t at = vars_find(plan->read, vars.vars[v]);
        if ((at == plan->read.count || plan->last_use[at] < step) &&
            !vars_has(plan->needed, vars.vars[v]))
            idvec_push(&dead, vars.vars[v]);
    }
    return vars_difference(plan->exec->arena, vars, (Vars){dead.count, dead.ids});
}

/* Whether some of `vars`, which the pipeline has bound itself, are not in `live`. */
static bool loses_any(const JoinPlan *plan, Vars vars, Vars live)
{
    const Pipeline *pipeline = plan->pipeline;
    for (size_t v = 0; v < vars.count; v++)
        if (!vars_has(live, vars.vars[v]) && !vars_has(pipeline->seed->vars, vars.vars[v]) &&
            !vars_has(pipeline->frame->substituted, vars.vars[v]))
            return true;
    return false;
}

/* Where repeats do not matter, as under DISTINCT, this keeps a chain of patterns from multiplying
 * them. */
static void thin_before(JoinPlan *plan, const Node *input)
{
    if (!plan->may_repeat || !plan->pipeline->ignores_repeats ||
        vars_within(input->possible, pipeline_bound_vars(plan->pipeline)))
        return;
    thin_stage(plan->pipeline);
    plan->may_repeat = false;
}

/* Clauses. */

static void find_final_steps(JoinPlan *plan, Vars settled)
{
    Vars vars = plan->join->possible;
    plan->final = ARENA_NEW(plan->exec->arena, size_t, vars.count);
    for (size_t step = plan->join->n_inputs; step > 0; step--) {
        const Node *input = plan->order[step - 1];
        for (size_t v = 0; v < input->possible.count; v++) {
            Var var = input->possible.vars[v];
            size_t *final = &plan->final[vars_find(vars, var)];
            if (!vars_has(settled, var) && (!*final || vars_has(input->certain, var)))
                *final = step;
        }
    }
}

/* The step from which all of `vars` stay as they are. */
static size_t final_step(const JoinPlan *plan, Vars vars)
{
    size_t step = 0;
    for (size_t v = 0; v < vars.count; v++) {
        size_t at = vars_find(plan->join->possible, vars.vars[v]);
        if (at < plan->join->possible.count)
            step = MAX(step, plan->final[at]);
    }
    return step;
}

static void schedule_clauses(JoinPlan *plan, const Node *filter)
{
    size_t n_steps = plan->join->n_inputs;
    Waiting *waiting = ARENA_NEW(plan->exec->arena, Waiting, filter->n_clauses);
    for (size_t c = filter->n_clauses; c > 0; c--) {
        const Clause *clause = &filter->clauses[c - 1];
        size_t step = clause->is_volatile || plan->exec->options.unoptimised
                          ? n_steps
                          : final_step(plan, clause->vars);
        waiting[c - 1] = (Waiting){clause, plan->ready[step]};
        plan->ready[step] = &waiting[c - 1];
        note_use(plan, clause->vars, clause->subpatterns ? n_steps : step);
    }
}

static void place_clause(const JoinPlan *plan, const Waiting *waiting)
{
    plan_clause(plan->pipeline, waiting->clause, plan->visible, plan->pipeline->last->vars);
}

/* Places those that have become ready up to `step`. */
static void place_clauses(JoinPlan *plan, size_t step)
{
    for (; plan->n_steps_done <= step; plan->n_steps_done++)
        for (Waiting *waiting = plan->ready[plan->n_steps_done], *next; waiting; waiting = next) {
            next = waiting->next;
            if (!waiting->clause->subpatterns) {
                place_clause(plan, waiting);
                continue;
            }
            waiting->next = plan->costly;
            plan->costly = waiting;
        }
    if (!plan->costly ||
        (step < plan->join->n_inputs &&
         plan_estimate(plan->pipeline, plan->order[step]) <= plan->pipeline->last->estimate))
        return;
    for (; plan->costly; plan->costly = plan->costly->next)
        place_clause(plan, plan->costly);
}

/* Setting up. */

static Node **choose_order(const JoinPlan *plan, const Node *filter)
{
    const Pipeline *pipeline = plan->pipeline;
    if (plan->exec->options.unoptimised || plan->exec->failed || plan->join->n_inputs < 2)
        return plan->join->inputs;
    return join_order(plan->exec, &(JoinProblem){.join = plan->join,
                                                 .filter = filter,
                                                 .n_pairs = plan->equations.n_pairs,
                                                 .pairs = plan->equations.pairs,
                                                 .graph = pipeline->frame->graph,
                                                 .bound = pipeline_bound_vars(pipeline),
                                                 .rows = pipeline->last->estimate});
}

/* For a plan that has its order. `settled` are variables that have their values beforehand. */
static void schedule(JoinPlan *plan, const Node *filter, Vars settled)
{
    Execution *exec = plan->exec;
    Vars tested = filter ? node_clause_vars(exec, filter) : NO_VARS;
    plan->read = vars_union(exec->arena, plan->join->mentioned, tested);
    plan->last_use = ARENA_NEW(exec->arena, size_t, plan->read.count);
    plan->ready = ARENA_NEW(exec->arena, Waiting *, plan->join->n_inputs + 1);
    execution_charge(exec, 2 * plan->read.count * sizeof(size_t));
    if (exec->failed)
        return;
    for (size_t i = 0; i < plan->join->n_inputs; i++)
        note_use(plan, plan->order[i]->mentioned, i);
    find_final_steps(plan, settled);
    if (filter)
        schedule_clauses(plan, filter);
}

/* Not inlined, to keep the frames of nested joins small. */
G_NO_INLINE static JoinPlan *join_plan_new(Pipeline *pipeline, Node *node, const Node *filter,
                                           Vars visible, Vars needed)
{
    Execution *exec = pipeline->frame->exec;
    JoinPlan *plan = ARENA_NEW(exec->arena, JoinPlan, 1);
    *plan = (JoinPlan){pipeline,         exec,         node_as_join(exec, node), .visible = visible,
                       .needed = needed, .n_copies = 1};
    plan->equations = equations_find(pipeline, filter, &plan->join);
    plan->order = choose_order(plan, filter);
    schedule(plan, filter, NO_VARS);
    return plan;
}

/* Steps. */

static void plan_steps(JoinPlan *plan, size_t first);

/* Gets ready to join `count` inputs at once, and returns the variables to keep after them. A clause
 * that becomes ready among them is placed after them. */
static Vars begin_inputs(JoinPlan *plan, size_t step, size_t count)
{
    Vars bound = NO_VARS;
    for (size_t inner = step; inner < step + count; inner++) {
        bound = vars_union(plan->exec->arena, bound, plan->order[inner]->possible);
        for (const Waiting *waiting = plan->ready[inner]; inner > step && waiting;
             waiting = waiting->next)
            note_use(plan, waiting->clause->vars, step + count);
    }
    Vars columns = plan->pipeline->last->vars;
    Vars live = find_live(plan, bound, step + count);
    plan->may_repeat |= loses_any(plan, bound, live) || loses_any(plan, columns, live);
    plan->has_dropped |= plan->may_repeat || !vars_within(columns, live);
    return live;
}

static size_t join_knot(JoinPlan *plan, size_t step, const Knot *knot)
{
    bool may_repeat = plan->has_dropped;
    knot_plan(plan->pipeline, knot, may_repeat, begin_inputs(plan, step, knot->count));
    return knot->count;
}

/* Takes out the clauses that become ready after `step` and by `end`, but for those that must be
 * planned only once. */
static Node take_clauses(JoinPlan *plan, size_t step, size_t end)
{
    g_autoptr(GArray) taken = g_array_new(FALSE, FALSE, sizeof(Clause));
    for (size_t inner = step + 1; inner <= end; inner++)
        for (Waiting **link = &plan->ready[inner]; *link;) {
            const Clause *clause = (*link)->clause;
            if (clause->subpatterns || clause->is_volatile) {
                link = &(*link)->next;
                continue;
            }
            g_array_append_vals(taken, clause, 1);
            *link = (*link)->next;
        }
    return (Node){OP_FILTER, .n_clauses = taken->len,
                  .clauses =
                      arena_copy(plan->exec->arena, taken->data, taken->len * sizeof(Clause))};
}

static Vars settled_at(const JoinPlan *plan, Vars vars, size_t step)
{
    Vars settled = NO_VARS;
    for (size_t v = 0; v < vars.count; v++)
        if (final_step(plan, (Vars){1, &vars.vars[v]}) <= step)
            settled = vars_with(plan->exec->arena, settled, vars.vars[v]);
    return settled;
}

/* Plans a cycle as a join of its own, once for each variable that a row may bind first. */
G_NO_INLINE static size_t join_cycle(JoinPlan *plan, size_t step, const Cycle *cycle)
{
    Execution *exec = plan->exec;
    size_t n_ways = MIN(cycle->n_targets, COPIES_MAX / plan->n_copies);
    JoinPlan model = {plan->pipeline, exec, .visible = plan->visible,
                      .has_dropped = plan->has_dropped, .n_copies = plan->n_copies * n_ways};
    model.join =
        node_new(exec, &(Node){OP_JOIN, .n_inputs = cycle->count, .inputs = cycle->patterns});
    Node filter = take_clauses(plan, step, step + cycle->count);
    Vars settled = settled_at(plan, model.join->possible, step);
    model.needed = begin_inputs(plan, step, cycle->count);
    Stage *fork = n_ways > 1 ? intersect_stage(plan->pipeline, n_ways, NO_VARS,
                                               model.join->possible, model.needed)
                             : NULL;
    Pipeline *pipeline = fork ? fork->children : plan->pipeline;
    for (size_t i = 0; i < n_ways && !exec->failed; i++, pipeline = pipeline->sibling) {
        JoinPlan way = model;
        way.pipeline = pipeline;
        way.order = cycle_order(pipeline, cycle, cycle->targets[i]);
        schedule(&way, &filter, settled);
        if (exec->failed)
            break;
        Knot knot = knot_find(pipeline, way.order, cycle->count);
        plan_steps(&way, join_knot(&way, 0, &knot));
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
    Knot knot = knot_find(plan->pipeline, plan->order + step, n_left);
    Cycle cycle = knot.count ? cycle_find(plan->pipeline, plan->order + step, n_left) : (Cycle){0};
    if (cycle.count > knot.count)
        return join_cycle(plan, step, &cycle);
    return knot.n_leaders > 1 ? join_knot(plan, step, &knot) : 0;
}

/* Whether the inputs from `step` on only decide which rows stay, and are plain patterns. */
static bool rest_is_a_test(const JoinPlan *plan, size_t step)
{
    const Pipeline *pipeline = plan->pipeline;
    if (!pipeline->ignores_repeats || plan->join->n_inputs - step > CYCLE_MAX ||
        !vars_meets(plan->needed, plan->join->possible))
        return false;
    for (size_t i = step; i < plan->join->n_inputs; i++) {
        const Node *input = plan->order[i];
        if (!node_is_pattern(input) || !node_is_conjunctive(input) ||
            final_step(plan, vars_intersection(plan->exec->arena, input->possible, plan->needed)) >
                step)
            return false;
        for (const Waiting *waiting = plan->ready[i + 1]; waiting; waiting = waiting->next)
            if (waiting->clause->subpatterns || waiting->clause->is_volatile)
                return false;
    }
    return true;
}

/* Whether they lead back to the rows so far, by a clause or by a cycle that is more than a knot. */
static bool rest_looks_back(const JoinPlan *plan, size_t step)
{
    size_t n_left = plan->join->n_inputs - step;
    for (size_t i = step + 1; i <= plan->join->n_inputs; i++)
        for (const Waiting *waiting = plan->ready[i]; waiting; waiting = waiting->next)
            if (vars_meets(waiting->clause->vars, plan->pipeline->last->vars))
                return true;
    return cycle_find(plan->pipeline, plan->order + step, n_left).count >
           knot_find(plan->pipeline, plan->order + step, n_left).count;
}

/* Such inputs may have very many solutions for a row, of which an EXISTS needs only the first.
 *
 *     SELECT DISTINCT ?a { ?a :wrote ?book . ?b :wrote ?book FILTER(?a != ?b) } */
G_NO_INLINE static size_t test_rest(JoinPlan *plan, size_t step)
{
    Execution *exec = plan->exec;
    size_t count = plan->join->n_inputs - step;
    Node *rest = node_new(exec, &(Node){OP_JOIN, .n_inputs = count, .inputs = plan->order + step});
    Node filter = take_clauses(plan, step, step + count);
    exists_stage(plan->pipeline, node_filter(exec, rest, filter.clauses, filter.n_clauses),
                 vars_union(exec->arena, plan->visible, rest->possible), false,
                 begin_inputs(plan, step, count));
    return count;
}

/* Returns whether an equation has joined the input. */
static bool join_by_equation(JoinPlan *plan, size_t step)
{
    Node *input = plan->order[step];
    for (size_t i = 0; i < plan->equations.count; i++) {
        const Equation *equation = &plan->equations.items[i];
        for (size_t known = 0; known < 2; known++) {
            if (final_step(plan, equation->sides[known].vars) > step ||
                final_step(plan, equation->sides[!known].vars) != step + 1 ||
                !equation_links(plan->pipeline, equation, known, input, plan->visible))
                continue;
            equation_join(plan->pipeline, equation, known, input, plan->visible,
                          begin_inputs(plan, step, 1));
            return true;
        }
    }
    return false;
}

/* Returns how many inputs it has joined. */
static size_t plan_step(JoinPlan *plan, size_t step)
{
    if (join_by_equation(plan, step))
        return 1;
    if (rest_is_a_test(plan, step) && rest_looks_back(plan, step))
        return test_rest(plan, step);
    for (size_t i = 0; i < plan->equations.count; i++)
        equation_look_up(plan->pipeline, &plan->equations.items[i], plan->order[step],
                         plan->visible);
    size_t count = join_cyclic_inputs(plan, step);
    if (!count)
        plan_join_onto(plan->pipeline, plan->order[step], begin_inputs(plan, step, 1));
    return MAX(count, 1);
}

static void plan_steps(JoinPlan *plan, size_t first)
{
    for (size_t step = first; step < plan->join->n_inputs && !plan->exec->failed;) {
        place_clauses(plan, step);
        thin_before(plan, plan->order[step]);
        step += plan_step(plan, step);
    }
    place_clauses(plan, plan->join->n_inputs);
    pipeline_narrow(plan->pipeline, plan->needed);
}

void plan_join(Pipeline *pipeline, Node *node, const Node *filter, Vars visible, Vars needed)
{
    plan_steps(join_plan_new(pipeline, node, filter, visible, needed), 0);
}
