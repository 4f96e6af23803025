#include "engine/exec/plan.h"

#include "engine/exec/estimate.h"

/* How many rows of a subquery's input cost as much as looking up one key in it. */
#define KEY_COST 4.0

static void plan_operator(Pipeline *pipeline, Node *node, Vars needed);

static Execution *exec_of(const Pipeline *pipeline)
{
    return pipeline->frame->exec;
}

static Arena *arena_of(const Pipeline *pipeline)
{
    return pipeline->frame->exec->arena;
}

/* Whether a run is one empty row so far, so that the join with any operator is that operator. */
static bool is_unit(const Pipeline *pipeline)
{
    return pipeline->is_unit && pipeline->last == pipeline->seed;
}

bool plan_is_bound(const Pipeline *pipeline, Var var)
{
    return vars_has(pipeline->last->vars, var) || vars_has(pipeline->frame->substituted, var);
}

static const Estimate *estimate_of(const Pipeline *pipeline, Node *node)
{
    return estimate_node(exec_of(pipeline), node, pipeline->frame->graph);
}

double plan_estimate(const Pipeline *pipeline, Node *node)
{
    const Estimate *estimate = estimate_of(pipeline, node);
    double rows = pipeline->last->estimate * estimate->rows;
    for (size_t v = 0; v < node->possible.count; v++) {
        Var var = node->possible.vars[v];
        if (plan_is_bound(pipeline, var))
            rows /= MAX(exec_of(pipeline)->spread[var], estimate->spread[v]);
    }
    return estimate_clamp(rows);
}

/* plan_estimate(), for a node that is about to be joined. */
static double note_join(const Pipeline *pipeline, Node *node)
{
    double rows = plan_estimate(pipeline, node);
    for (size_t v = 0; v < node->possible.count; v++) {
        Var var = node->possible.vars[v];
        double *spread = &exec_of(pipeline)->spread[var];
        if (!plan_is_bound(pipeline, var) || node->estimate->spread[v] < *spread)
            *spread = node->estimate->spread[v];
    }
    return rows;
}

/* Plans the first input so that it also gives what `node` reads of it. */
static void plan_first_input(Pipeline *pipeline, const Node *node, Vars read, Vars needed)
{
    plan_join_onto(pipeline, node->inputs[0], vars_union(arena_of(pipeline), needed, read));
}

static Vars clause_vars(const Pipeline *pipeline, const Node *node)
{
    return node_clause_vars(exec_of(pipeline), node);
}

void plan_clause(Pipeline *pipeline, const Clause *clause, Vars visible, Vars needed)
{
    const Expr *expr = clause->expr;
    bool negated = expr->kind == EXPR_CALL && expr->function == FN_NOT;
    Stage *stage = (negated ? expr->args[0] : expr)->kind == EXPR_EXISTS
                       ? exists_stage(pipeline, clause->subpatterns->node, visible, negated, needed)
                       : filter_stage(pipeline, clause, visible, needed);
    stage->estimate = estimate_clamp(stage->estimate * FILTER_SELECTIVITY);
}

void plan_leaf(Pipeline *pipeline, Node *node, Vars needed)
{
    double rows = note_join(pipeline, node);
    if (node->kind == OP_VALUES)
        values_stage(pipeline, node, needed);
    else if (node->kind == OP_SERVICE)
        service_stage(pipeline, node, needed);
    else
        match_stage(pipeline, node, needed);
    pipeline->last->estimate = rows;
}

static void plan_plain_join(Pipeline *pipeline, Node *node, Vars needed)
{
    plan_join(pipeline, node, NULL, NO_VARS, needed);
}

/* Join distributes over union. */
static void plan_union(Pipeline *pipeline, Node *node, Vars needed)
{
    bool unit = is_unit(pipeline);
    Stage *stage = union_stage(pipeline, node, needed);
    stage->estimate = 0;
    Node **input = node->inputs;
    for (Pipeline *branch = stage->children; branch; branch = branch->sibling) {
        branch->is_unit = unit;
        plan_join_onto(branch, *input++, stage->vars);
        stage->estimate += branch->last->estimate;
    }
}

static void plan_left_join(Pipeline *pipeline, Node *node, Vars needed)
{
    Arena *arena = arena_of(pipeline);
    Node *right = node->inputs[1];
    Vars tested = clause_vars(pipeline, node);
    plan_first_input(pipeline, node, vars_union(arena, right->mentioned, tested), needed);
    Var tag;
    Stage *stage = optional_stage(pipeline, node, needed, &tag);
    stage->children->ignores_repeats |= node->drops_matches;
    plan_join(stage->children, right, node, node->possible,
              vars_with(arena, node->drops_matches ? NO_VARS : stage->vars, tag));
    if (!node->drops_matches)
        stage->estimate = MAX(stage->estimate, stage->children->last->estimate);
}

static Pipeline *plan_table(const Pipeline *pipeline, Node *node, JoinMode mode, Vars needed)
{
    Pipeline *table = pipeline_new_table(pipeline, NO_VARS, node->mentioned);
    table->ignores_repeats |= mode == JOIN_MINUS && !exec_of(pipeline)->options.unoptimised;
    plan_join_onto(table, node, needed);
    return table;
}

/* MINUS is NOT EXISTS on the variables that the sides share, where
 *   1. there are some, and both sides always bind them,
 *   2. none is substituted, which would take it out of both domains, and
 *   3. substituting them in the right side is the same as joining with it. */
static bool is_cheaper_to_probe(const Pipeline *pipeline, const Node *minus, Vars shared)
{
    Node *right = minus->inputs[1];
    return !exec_of(pipeline)->options.unoptimised && shared.count &&
           vars_within(shared, minus->certain) && vars_within(shared, right->certain) &&
           !vars_meets(shared, pipeline->frame->substituted) && node_is_conjunctive(right) &&
           pipeline->last->estimate < estimate_of(pipeline, right)->rows;
}

static void plan_minus(Pipeline *pipeline, Node *node, Vars needed)
{
    Node *right = node->inputs[1];
    Vars shared = vars_intersection(arena_of(pipeline), node->possible, right->possible);
    plan_first_input(pipeline, node, shared, needed);
    if (is_cheaper_to_probe(pipeline, node, shared))
        exists_stage(pipeline, right, shared, true, needed);
    else
        hash_join_stage(pipeline, plan_table(pipeline, right, JOIN_MINUS, shared), right,
                        JOIN_MINUS, needed);
}

static void plan_filter(Pipeline *pipeline, Node *node, Vars needed)
{
    plan_join(pipeline, node->inputs[0], node, node->possible, needed);
}

static void plan_extend(Pipeline *pipeline, Node *node, Vars needed)
{
    Vars read = vars_with(arena_of(pipeline), node->clauses[0].vars, node->op->var);
    plan_first_input(pipeline, node, read, needed);
    extend_stage(pipeline, node, node->inputs[0]->possible, needed);
}

/* Graph(?g, P) is the union, over the graphs, of Join({?g = its name}, P). */
static void plan_graph(Pipeline *pipeline, Node *node, Vars needed)
{
    Execution *exec = exec_of(pipeline);
    bool unit = is_unit(pipeline);
    bool visits_all = !node->op->name.term && !plan_is_bound(pipeline, node->op->name.var);
    Stage *stage = graph_stage(pipeline, node, estimate_inner_graph(exec, node->op), needed);
    Pipeline *inner = stage->children;
    inner->is_unit = unit && !inner->seed->vars.count;
    plan_join_onto(inner, node->inputs[0], stage->vars);
    stage->estimate = inner->last->estimate * (visits_all ? (double)exec->dataset->n_named : 1);
}

static void plan_project(Pipeline *pipeline, Node *node, Vars needed)
{
    plan_join_onto(pipeline, node->inputs[0],
                   vars_difference(arena_of(pipeline), needed, node->fragile));
}

static void plan_group(Pipeline *pipeline, Node *node, Vars needed)
{
    Arena *arena = arena_of(pipeline);
    const Op *op = node->op;
    Vars read = vars_of(arena, op->vars, op->n_vars);
    for (size_t i = 0; i < op->n_aggregates; i++)
        if (op->aggregates[i].distinct && !op->aggregates[i].expr)
            read = vars_union(arena, read, vars_of(arena, op->star, op->n_star));
    plan_first_input(pipeline, node, read, clause_vars(pipeline, node));
    group_stage(pipeline, node, needed)->estimate = estimate_of(pipeline, node)->rows;
}

static void plan_order(Pipeline *pipeline, Node *node, Vars needed)
{
    plan_first_input(pipeline, node, clause_vars(pipeline, node), needed);
    if (node->n_clauses)
        sort_stage(pipeline, node, needed);
}

static void plan_distinct(Pipeline *pipeline, Node *node, Vars needed)
{
    plan_join_onto(pipeline, node->inputs[0], node->possible);
    Stage *stage = distinct_stage(pipeline, node->possible, needed);
    stage->estimate = MIN(stage->estimate, estimate_of(pipeline, node)->rows);
}

static void plan_slice(Pipeline *pipeline, Node *node, Vars needed)
{
    plan_join_onto(pipeline, node->inputs[0], needed);
    Stage *stage = slice_stage(pipeline, node, needed);
    stage->estimate = MIN(stage->estimate, (double)node->op->limit);
}

/* The variables by which its solutions can be looked up: not those that are computed or added
 * afterwards. */
static Vars entries_of(const Node *node)
{
    while (node->n_inputs && node->kind != OP_JOIN && node->kind != OP_UNION &&
           node->kind != OP_GRAPH)
        node = node->inputs[0];
    return node->possible;
}

/* The variables to pass into a subquery. Its solutions with given values for them are those that it
 * has on the part of its input with those values, where
 *   1. it groups by them, is DISTINCT, or sorts without a LIMIT,
 *   2. its input always binds them, and
 *   3. it gives the same solutions each time. */
static Vars keys_to_pass(const Pipeline *pipeline, Node *node)
{
    if (!node->is_closed || node->is_volatile || node->needs_endpoint || node->kind == OP_SLICE ||
        node->top || exec_of(pipeline)->options.unoptimised)
        return NO_VARS;
    Vars keys = vars_intersection(arena_of(pipeline), node->certain, pipeline->last->vars);
    double n_keys = 1;
    for (size_t k = 0; k < keys.count; k++)
        n_keys *= MAX(exec_of(pipeline)->spread[keys.vars[k]], 1.0);
    n_keys = MIN(n_keys, pipeline->last->estimate);
    bool pays =
        vars_meets(keys, entries_of(node)) && KEY_COST * n_keys < estimate_of(pipeline, node)->rows;
    return pays ? keys : NO_VARS;
}

static void plan_hash_join(Pipeline *pipeline, Node *node, Vars needed)
{
    Vars keys = keys_to_pass(pipeline, node);
    Vars given = vars_union(arena_of(pipeline), needed, pipeline->last->vars);
    double rows = note_join(pipeline, node);
    if (keys.count) {
        Pipeline *table = pipeline_new_table(pipeline, keys, node->mentioned);
        plan_operator(table, node, given);
        keyed_join_stage(pipeline, table, node->mentioned, false, needed);
    } else {
        hash_join_stage(pipeline, plan_table(pipeline, node, JOIN_INNER, given), node, JOIN_INNER,
                        needed);
    }
    pipeline->last->estimate = rows;
}

/* Whether passing the rows in, though it is exact, would repeat more work than it saves. */
static bool is_cheaper_alone(const Pipeline *pipeline, Node *node)
{
    double rows = pipeline->last->estimate;
    if (rows <= 1 || node->kind == OP_TRIPLE || !node->possible.count)
        return false;
    if (!vars_meets(pipeline->last->vars, entries_of(node)))
        return true;
    bool visits_all = node->kind == OP_GRAPH && !node->op->name.term &&
                      !plan_is_bound(pipeline, node->op->name.var);
    double n_graphs = (double)exec_of(pipeline)->dataset->n_named;
    return visits_all && rows * n_graphs > estimate_of(pipeline, node)->rows;
}

/* Whether it is a subquery within an EXISTS that has the same solutions each time. */
static bool is_worth_keeping(const Pipeline *pipeline, const Node *node)
{
    return node->is_closed && !node->is_volatile && pipeline->varying.count &&
           !vars_meets(node->mentioned, pipeline->varying);
}

static bool runs_alone(const Pipeline *pipeline, Node *node)
{
    if (is_unit(pipeline))
        return is_worth_keeping(pipeline, node);
    if (node->kind == OP_VALUES || node->kind == OP_SERVICE)
        return false;
    if (node->is_closed || vars_meets(pipeline->last->vars, node->fragile))
        return true;
    if (node->needs_endpoint)
        return false;
    return exec_of(pipeline)->options.unoptimised || is_cheaper_alone(pipeline, node);
}

static void (*const PLANNERS[])(Pipeline *, Node *, Vars) = {
    [OP_TRIPLE] = plan_leaf,      [OP_PATH] = plan_leaf,           [OP_JOIN] = plan_plain_join,
    [OP_UNION] = plan_union,      [OP_LEFT_JOIN] = plan_left_join, [OP_MINUS] = plan_minus,
    [OP_FILTER] = plan_filter,    [OP_EXTEND] = plan_extend,       [OP_VALUES] = plan_leaf,
    [OP_GRAPH] = plan_graph,      [OP_SERVICE] = plan_leaf,        [OP_GROUP] = plan_group,
    [OP_ORDER] = plan_order,      [OP_PROJECT] = plan_project,     [OP_DISTINCT] = plan_distinct,
    [OP_REDUCED] = plan_distinct, [OP_SLICE] = plan_slice,
};

static bool counts_repeats(const Node *group)
{
    for (size_t i = 0; i < group->n_clauses; i++) {
        const Aggregate *aggregate = &group->op->aggregates[i];
        bool picks_one = aggregate->kind == AGGREGATE_MIN || aggregate->kind == AGGREGATE_MAX ||
                         aggregate->kind == AGGREGATE_SAMPLE;
        if (group->clauses[i].is_volatile || !(aggregate->distinct || picks_one))
            return true;
    }
    return false;
}

/* The operators that count their rows, or give each a value of its own, see every repeat. */
static bool input_ignores_repeats(const Pipeline *pipeline, const Node *node)
{
    if (node->kind == OP_DISTINCT || node->kind == OP_REDUCED ||
        (node->kind == OP_GROUP && !counts_repeats(node)))
        return !exec_of(pipeline)->options.unoptimised;
    return pipeline->ignores_repeats &&
           (!node->is_closed || (node->kind == OP_ORDER && !node->top));
}

static void plan_operator(Pipeline *pipeline, Node *node, Vars needed)
{
    bool ignored_repeats = pipeline->ignores_repeats;
    pipeline->ignores_repeats = input_ignores_repeats(pipeline, node);
    PLANNERS[node->kind](pipeline, node, needed);
    pipeline->ignores_repeats = ignored_repeats;
}

void plan_join_onto(Pipeline *pipeline, Node *node, Vars needed)
{
    if (!exec_of(pipeline)->failed)
        (runs_alone(pipeline, node) ? plan_hash_join : plan_operator)(pipeline, node, needed);
}
