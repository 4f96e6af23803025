#include "engine/exec/plan.h"

#include "engine/exec/estimate.h"
#include "engine/exec/graph_candidates.h"
#include "engine/exec/plan_aggregate.h"
#include "engine/exec/plan_leaf.h"

/* How many rows of a subquery's input cost as much as looking up one key in it. */
#define KEY_COST 4.0

static void plan_by_kind(Pipeline *pipeline, LogicalOp *node, VarSet needed);

static Execution *exec_of(const Pipeline *pipeline)
{
    return pipeline->context->exec;
}

static Arena *arena_of(const Pipeline *pipeline)
{
    return pipeline->context->exec->arena;
}

/* Whether the pipeline so far yields one empty row, the identity of join. */
static bool is_unit(const Pipeline *pipeline)
{
    return pipeline->is_unit && pipeline->last == pipeline->seed;
}

static const Estimate *estimate_of(const Pipeline *pipeline, LogicalOp *node)
{
    return estimate_node(exec_of(pipeline), node, pipeline->context->graph);
}

/* Plans the first input so that it also gives what `node` reads of it. */
static void plan_first_input(Pipeline *pipeline, const LogicalOp *node, VarSet read, VarSet needed)
{
    plan_join_onto(pipeline, node->inputs[0], varset_union(arena_of(pipeline), needed, read));
}

static VarSet expr_vars(const Pipeline *pipeline, const LogicalOp *node)
{
    return logical_expr_vars(exec_of(pipeline), node);
}

void plan_conjunct(Pipeline *pipeline, const LogicalExpr *conjunct, VarSet visible, VarSet needed)
{
    const Expr *expr = conjunct->expr;
    bool negated = expr->kind == EXPR_CALL && expr->function == FN_NOT;
    Operator *oper =
        (negated ? expr->args[0] : expr)->kind == EXPR_EXISTS
            ? exists_operator(pipeline, conjunct->subpatterns->node, visible, negated, needed)
            : filter_operator(pipeline, conjunct, visible, needed);
    oper->estimate = estimate_clamp(oper->estimate * FILTER_SELECTIVITY);
}

static void plan_plain_join(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    plan_join(pipeline, node, NULL, NO_VARS, needed);
}

/* Join distributes over union. */
static void plan_union(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    bool unit = is_unit(pipeline);
    Operator *oper = union_operator(pipeline, node, needed);
    oper->estimate = 0;
    LogicalOp **input = node->inputs;
    for (Pipeline *branch = oper->children; branch; branch = branch->sibling) {
        branch->is_unit = unit;
        plan_join_onto(branch, *input++, oper->vars);
        oper->estimate += branch->last->estimate;
    }
}

static void plan_left_join(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    Arena *arena = arena_of(pipeline);
    LogicalOp *right = node->inputs[1];
    VarSet tested = expr_vars(pipeline, node);
    plan_first_input(pipeline, node, varset_union(arena, right->mentioned, tested), needed);
    Var tag;
    Operator *oper = optional_operator(pipeline, node, needed, &tag);
    oper->children->ignores_duplicates |= node->is_anti_join;
    plan_join(oper->children, right, node, node->possible,
              varset_with(arena, node->is_anti_join ? NO_VARS : oper->vars, tag));
    if (!node->is_anti_join)
        oper->estimate = MAX(oper->estimate, oper->children->last->estimate);
}

static Pipeline *plan_build_side(const Pipeline *pipeline, LogicalOp *node, JoinMode mode,
                                 VarSet needed)
{
    Pipeline *build = pipeline_new_build_side(pipeline, NO_VARS, node->mentioned);
    build->ignores_duplicates |= mode == JOIN_MINUS && !exec_of(pipeline)->options.unoptimised;
    plan_join_onto(build, node, needed);
    return build;
}

/* MINUS is NOT EXISTS on the variables that the sides share, where
 *   1. there are some, and both sides always bind them,
 *   2. none is substituted, which would take it out of both domains, and
 *   3. substituting them in the right side is the same as joining with it. */
static bool prefers_anti_join(const Pipeline *pipeline, const LogicalOp *minus, VarSet shared)
{
    LogicalOp *right = minus->inputs[1];
    return !exec_of(pipeline)->options.unoptimised && shared.count &&
           varset_is_subset(shared, minus->certain) && varset_is_subset(shared, right->certain) &&
           !varset_intersects(shared, pipeline->context->substituted) &&
           logical_is_conjunctive(right) &&
           pipeline->last->estimate < estimate_of(pipeline, right)->rows;
}

static void plan_minus(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    LogicalOp *right = node->inputs[1];
    VarSet shared = varset_intersection(arena_of(pipeline), node->possible, right->possible);
    plan_first_input(pipeline, node, shared, needed);
    if (prefers_anti_join(pipeline, node, shared))
        exists_operator(pipeline, right, shared, true, needed);
    else
        hash_join_operator(pipeline, plan_build_side(pipeline, right, JOIN_MINUS, shared), right,
                           JOIN_MINUS, needed);
}

static void plan_filter(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    plan_join(pipeline, node->inputs[0], node, node->possible, needed);
}

static void plan_extend(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    VarSet read = varset_with(arena_of(pipeline), node->exprs[0].vars, node->op->var);
    plan_first_input(pipeline, node, read, needed);
    bind_operator(pipeline, node, node->inputs[0]->possible, needed);
}

/* Graph(?g, P) is the union, over the graphs, of Join({?g = its name}, P). */
static void plan_graph(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    Execution *exec = exec_of(pipeline);
    bool unit = is_unit(pipeline);
    double rows = plan_record_join(pipeline, node);
    double *ndv = ARENA_NEW(exec->arena, double, node->possible.count);
    for (size_t v = 0; v < node->possible.count; v++)
        ndv[v] = exec->ndv[node->possible.vars[v]];
    Operator *oper = graph_operator(pipeline, node, node->estimate->inner_graph, needed);
    Pipeline *inner = oper->children;
    inner->is_unit = unit && !inner->seed->vars.count;
    plan_join_onto(inner, node->inputs[0], oper->vars);
    oper->estimate = node->op->name.term ? inner->last->estimate : rows;
    for (size_t v = 0; !node->op->name.term && v < node->possible.count; v++)
        exec->ndv[node->possible.vars[v]] = ndv[v]; /* The inner plan has those of one graph. */
}

static void plan_project(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    plan_join_onto(pipeline, node->inputs[0],
                   varset_difference(arena_of(pipeline), needed, node->sip_unsafe));
}

static void plan_group(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    Arena *arena = arena_of(pipeline);
    const Op *op = node->op;
    VarSet read = varset_of(arena, op->vars, op->n_vars);
    for (size_t i = 0; i < op->n_aggregates; i++)
        if (op->aggregates[i].distinct && !op->aggregates[i].expr)
            read = varset_union(arena, read, varset_of(arena, op->star, op->n_star));
    plan_group_input(pipeline, node, varset_union(arena, read, expr_vars(pipeline, node)));
    group_operator(pipeline, node, needed)->estimate = estimate_of(pipeline, node)->rows;
}

static void plan_order(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    plan_first_input(pipeline, node, expr_vars(pipeline, node), needed);
    if (node->n_exprs)
        sort_operator(pipeline, node, needed);
}

static void plan_distinct(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    plan_join_onto(pipeline, node->inputs[0], node->possible);
    Operator *oper = distinct_operator(pipeline, node->possible, needed);
    oper->estimate = MIN(oper->estimate, estimate_of(pipeline, node)->rows);
}

static void plan_slice(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    plan_join_onto(pipeline, node->inputs[0], needed);
    Operator *oper = slice_operator(pipeline, node, needed);
    oper->estimate = MIN(oper->estimate, (double)node->op->limit);
}

/* The variables by which its solutions can be looked up in an index: not those that are computed
 * or added afterwards. */
static VarSet lookup_vars(const LogicalOp *node)
{
    while (node->n_inputs && node->kind != OP_JOIN && node->kind != OP_UNION &&
           node->kind != OP_GRAPH)
        node = node->inputs[0];
    return node->possible;
}

static bool seeks_graphs(const Pipeline *pipeline, const LogicalOp *node)
{
    return node->kind == OP_GRAPH && !node->op->name.term &&
           !pipeline_binds(pipeline, node->op->name.var);
}

/* Whether looking each key up in the index across graphs visits fewer graphs than a scan. */
static bool finds_graphs_by_key(const Pipeline *pipeline, LogicalOp *node, VarSet keys,
                                double n_keys)
{
    Execution *exec = exec_of(pipeline);
    double n_graphs =
        estimate_of(pipeline, node)->ndv[varset_find(&node->possible, node->op->name.var)];
    return varset_intersects(keys, graph_candidates_keys(exec, node->inputs[0])) &&
           KEY_COST * n_keys < n_graphs && graph_candidates_index(exec, 0);
}

/* The variables to pass into a subquery, or into a GRAPH ?g. Its solutions with given values for
 * them are those that it has on the part of its input with those values, where
 *   1. it groups by them, is DISTINCT, sorts without a LIMIT, or is a GRAPH,
 *   2. its input always binds them, and
 *   3. it gives the same solutions each time. */
static VarSet keys_to_pass(const Pipeline *pipeline, LogicalOp *node)
{
    bool seeks = seeks_graphs(pipeline, node);
    if ((!node->blocks_sip && !seeks) || node->is_volatile || node->needs_endpoint ||
        node->kind == OP_SLICE || node->top || exec_of(pipeline)->options.unoptimised)
        return NO_VARS;
    VarSet keys = varset_intersection(arena_of(pipeline), node->certain, pipeline->last->vars);
    double n_keys = 1;
    for (size_t k = 0; k < keys.count; k++)
        n_keys *= MAX(exec_of(pipeline)->ndv[keys.vars[k]], 1.0);
    n_keys = MIN(n_keys, pipeline->last->estimate);
    if (seeks)
        return finds_graphs_by_key(pipeline, node, keys, n_keys) ? keys : NO_VARS;
    bool pays = varset_intersects(keys, lookup_vars(node)) &&
                KEY_COST * n_keys < estimate_of(pipeline, node)->rows;
    return pays ? keys : NO_VARS;
}

static void plan_hash_join(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    VarSet keys = keys_to_pass(pipeline, node);
    VarSet given = varset_union(arena_of(pipeline), needed, pipeline->last->vars);
    double rows = plan_record_join(pipeline, node);
    if (keys.count) {
        Pipeline *build = pipeline_new_build_side(pipeline, keys, node->mentioned);
        plan_by_kind(build, node, given);
        keyed_join_operator(pipeline, build, node->mentioned, false, needed);
    } else {
        hash_join_operator(pipeline, plan_build_side(pipeline, node, JOIN_INNER, given), node,
                           JOIN_INNER, needed);
    }
    pipeline->last->estimate = rows;
}

/* Whether sideways information passing, though sound, would repeat more work than it saves. */
static bool is_cheaper_without_sip(const Pipeline *pipeline, LogicalOp *node)
{
    double rows = pipeline->last->estimate;
    if (rows <= 1 || node->kind == OP_TRIPLE || !node->possible.count)
        return false;
    if (!varset_intersects(pipeline->last->vars, lookup_vars(node)))
        return true;
    double n_graphs = (double)exec_of(pipeline)->dataset->n_named;
    return seeks_graphs(pipeline, node) && rows * n_graphs > estimate_of(pipeline, node)->rows;
}

/* Whether it is a subquery within an EXISTS that reads no correlated variable, and so can be
 * materialised once. */
static bool is_uncorrelated_subquery(const Pipeline *pipeline, const LogicalOp *node)
{
    return node->blocks_sip && !node->is_volatile && pipeline->correlated.count &&
           !varset_intersects(node->mentioned, pipeline->correlated);
}

static bool needs_hash_join(const Pipeline *pipeline, LogicalOp *node)
{
    if (is_unit(pipeline))
        return is_uncorrelated_subquery(pipeline, node);
    if (node->kind == OP_VALUES || node->kind == OP_SERVICE)
        return false;
    if (node->blocks_sip || varset_intersects(pipeline->last->vars, node->sip_unsafe))
        return true;
    if (node->needs_endpoint)
        return false;
    return exec_of(pipeline)->options.unoptimised || is_cheaper_without_sip(pipeline, node);
}

static void (*const PLANNERS[])(Pipeline *, LogicalOp *, VarSet) = {
    [OP_TRIPLE] = plan_leaf,      [OP_PATH] = plan_leaf,           [OP_JOIN] = plan_plain_join,
    [OP_UNION] = plan_union,      [OP_LEFT_JOIN] = plan_left_join, [OP_MINUS] = plan_minus,
    [OP_FILTER] = plan_filter,    [OP_EXTEND] = plan_extend,       [OP_VALUES] = plan_leaf,
    [OP_GRAPH] = plan_graph,      [OP_SERVICE] = plan_leaf,        [OP_GROUP] = plan_group,
    [OP_ORDER] = plan_order,      [OP_PROJECT] = plan_project,     [OP_DISTINCT] = plan_distinct,
    [OP_REDUCED] = plan_distinct, [OP_SLICE] = plan_slice,
};

static bool counts_duplicates(const LogicalOp *group)
{
    for (size_t i = 0; i < group->n_exprs; i++) {
        const Aggregate *aggregate = &group->op->aggregates[i];
        bool picks_one = aggregate->kind == AGGREGATE_MIN || aggregate->kind == AGGREGATE_MAX ||
                         aggregate->kind == AGGREGATE_SAMPLE;
        if (group->exprs[i].is_volatile || !(aggregate->distinct || picks_one))
            return true;
    }
    return false;
}

/* An operator that counts its rows, or gives each a value of its own, needs every duplicate. */
static bool input_ignores_duplicates(const Pipeline *pipeline, const LogicalOp *node)
{
    if (node->kind == OP_DISTINCT || node->kind == OP_REDUCED ||
        (node->kind == OP_GROUP && !counts_duplicates(node)))
        return !exec_of(pipeline)->options.unoptimised;
    return pipeline->ignores_duplicates &&
           (!node->blocks_sip || (node->kind == OP_ORDER && !node->top));
}

static void plan_by_kind(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    bool ignored_duplicates = pipeline->ignores_duplicates;
    pipeline->ignores_duplicates = input_ignores_duplicates(pipeline, node);
    PLANNERS[node->kind](pipeline, node, needed);
    pipeline->ignores_duplicates = ignored_duplicates;
}

void plan_join_onto(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    if (!exec_of(pipeline)->failed)
        (needs_hash_join(pipeline, node) ? plan_hash_join : plan_by_kind)(pipeline, node, needed);
}
