#include "engine/exec/plan_aggregate.h"

#include "engine/exec/count_join.h"
#include "engine/exec/estimate.h"
#include "engine/exec/plan.h"

enum {
    MAX_INPUTS = 32 /* The reduction is cubic in them. */
};

/* A pattern that keeps fewer than one in so many keys is left in the core, to start the join. */
#define SELECTIVE 4.0
/* Rows for each key, from which counting them pays. */
#define REPEATED 2.0

typedef struct Ear {
    LogicalOp *pattern;
    VarSet key;
    struct Ear *children; /* Those that hang from its other variables. */
    struct Ear *next;
} Ear;

typedef struct {
    Pipeline *pipeline;
    Execution *exec;
    VarSet pinned; /* Read by some operator, or bound beforehand. */
    size_t n_core;
    LogicalOp **core;
    Ear *ears; /* Those that hang from the core. */
} Reduction;

LogicalOp *count_rows(const Optimiser *optimiser, LogicalOp *node)
{
    Execution *exec = optimiser->exec;
    LogicalExpr *exprs = NULL;
    for (size_t i = 0; node->kind == OP_GROUP && i < node->n_exprs; i++) {
        const Aggregate *aggregate = &node->op->aggregates[i];
        const Expr *expr = node->exprs[i].expr;
        if (aggregate->kind != AGGREGATE_COUNT || aggregate->distinct || !expr ||
            expr->kind != EXPR_VARIABLE || !varset_has(&node->inputs[0]->certain, expr->var))
            continue;
        if (!exprs)
            exprs = arena_copy(exec->arena, node->exprs, node->n_exprs * sizeof *exprs);
        exprs[i] = (LogicalExpr){0};
    }
    if (!exprs)
        return node;
    LogicalOp model = *node;
    model.exprs = exprs;
    return logical_new(exec, &model);
}

/* The reduction. */

static LogicalOp *core_without(const Reduction *reduction, size_t skipped)
{
    Execution *exec = reduction->exec;
    LogicalOp model = {.kind = OP_JOIN,
                       .inputs = ARENA_NEW(exec->arena, LogicalOp *, reduction->n_core)};
    for (size_t i = 0; i < reduction->n_core; i++)
        if (i != skipped)
            model.inputs[model.n_inputs++] = reduction->core[i];
    return logical_new(exec, &model);
}

static const Estimate *estimate_of(const Reduction *reduction, LogicalOp *node)
{
    return estimate_node(reduction->exec, node, reduction->pipeline->context->graph);
}

static double ndv_of(const Reduction *reduction, LogicalOp *node, Var var)
{
    return estimate_of(reduction, node)->ndv[varset_find(&node->possible, var)];
}

static bool hangs_from(const Ear *ear, const LogicalOp *pattern, VarSet key)
{
    return varset_intersects(ear->key, pattern->possible) && !varset_intersects(ear->key, key);
}

static bool has_children(const Reduction *reduction, const LogicalOp *pattern, VarSet key)
{
    for (const Ear *ear = reduction->ears; ear; ear = ear->next)
        if (hangs_from(ear, pattern, key))
            return true;
    return false;
}

/* Whether the core's input `i` is an ear, and worth counting. Sets `*key` if so. */
static bool is_ear(const Reduction *reduction, size_t i, VarSet *key)
{
    Arena *arena = reduction->exec->arena;
    LogicalOp *pattern = reduction->core[i];
    if (!logical_is_pattern(pattern) || !logical_is_conjunctive(pattern))
        return false;
    LogicalOp *rest = core_without(reduction, i);
    VarSet outside = varset_union(arena, rest->mentioned, reduction->pinned);
    *key = varset_intersection(arena, pattern->possible, outside);
    bool is_nested = has_children(reduction, pattern, *key);
    if (!key->count)
        return !is_nested && !rest->n_inputs && reduction->pipeline->is_unit;
    if (key->count > 1 || pattern->possible.count == 1 || !varset_is_subset(*key, rest->certain))
        return false;
    double rows = estimate_of(reduction, rest)->rows;
    double n_keys = MIN(ndv_of(reduction, rest, key->vars[0]), rows);
    double own_keys = ndv_of(reduction, pattern, key->vars[0]);
    double own_rows = estimate_of(reduction, pattern)->rows;
    /* A small pattern that hardly multiplies rows is a better start than a lookup for each row. */
    bool starts_better = own_rows < REPEATED * own_keys && SELECTIVE * own_rows < rows;
    return SELECTIVE * own_keys >= n_keys &&
           (is_nested ? rows >= REPEATED * n_keys : !starts_better);
}

static void cut_ear(Reduction *reduction, size_t i, VarSet key)
{
    Ear *ear = ARENA_NEW(reduction->exec->arena, Ear, 1);
    *ear = (Ear){reduction->core[i], key};
    Ear **link = &reduction->ears;
    while (*link) {
        Ear *other = *link;
        if (!hangs_from(other, ear->pattern, key)) {
            link = &other->next;
            continue;
        }
        *link = other->next;
        other->next = ear->children;
        ear->children = other;
    }
    *link = ear;
    reduction->n_core--;
    memmove(reduction->core + i, reduction->core + i + 1,
            (reduction->n_core - i) * sizeof(LogicalOp *));
}

/* The largest goes first, so that the core is small. Returns whether there was one. */
static bool cut_largest_ear(Reduction *reduction)
{
    size_t best = reduction->n_core;
    VarSet best_key = NO_VARS;
    for (size_t i = 0; i < reduction->n_core && !reduction->exec->failed; i++) {
        VarSet key;
        if ((best == reduction->n_core ||
             estimate_of(reduction, reduction->core[i])->rows >
                 estimate_of(reduction, reduction->core[best])->rows) &&
            is_ear(reduction, i, &key)) {
            best = i;
            best_key = key;
        }
    }
    if (best == reduction->n_core || reduction->exec->failed)
        return false;
    cut_ear(reduction, best, best_key);
    return true;
}

/* Planning. */

static VarSet with_keys(Arena *arena, VarSet vars, const Ear *ears)
{
    for (const Ear *ear = ears; ear; ear = ear->next)
        vars = varset_union(arena, vars, ear->key);
    return vars;
}

static void plan_ears(Pipeline *pipeline, const Ear *ears, VarSet needed)
{
    Arena *arena = pipeline->context->exec->arena;
    for (const Ear *ear = ears; ear; ear = ear->next) {
        Var tag = 0;
        Operator *oper = count_join_operator(pipeline, ear->pattern, ear->key, !ear->children,
                                             with_keys(arena, needed, ear->next), &tag);
        if (!oper->children)
            continue;
        VarSet tagged = varset_of(arena, &tag, 1);
        plan_join_onto(oper->children, ear->pattern, with_keys(arena, tagged, ear->children));
        plan_ears(oper->children, ear->children, tagged);
    }
}

static bool is_row_wise(const LogicalOp *node)
{
    return node->kind == OP_FILTER || node->kind == OP_EXTEND;
}

/* The filters and extensions at the top of `node`, on another input. */
static LogicalOp *with_base(Execution *exec, const LogicalOp *node, LogicalOp *base)
{
    if (!is_row_wise(node))
        return base;
    LogicalOp *input = with_base(exec, node->inputs[0], base);
    LogicalOp model = *node;
    model.inputs = arena_copy(exec->arena, &input, sizeof(LogicalOp *));
    return logical_new(exec, &model);
}

/* Under set semantics there is nothing to count, and a substituted variable is no column. */
static bool takes_weights(const Pipeline *pipeline, const LogicalOp *group)
{
    for (size_t i = 0; i < group->n_exprs; i++)
        if (group->op->aggregates[i].kind == AGGREGATE_GROUP_CONCAT)
            return false;
    return !pipeline->ignores_duplicates && !pipeline->context->substituted.count &&
           !group->is_volatile && !group->needs_endpoint &&
           !pipeline->context->exec->options.unoptimised;
}

void plan_group_input(Pipeline *pipeline, const LogicalOp *group, VarSet read)
{
    Execution *exec = pipeline->context->exec;
    Reduction reduction = {pipeline, exec, varset_union(exec->arena, read, pipeline->last->vars)};
    LogicalOp *base = group->inputs[0];
    for (; is_row_wise(base); base = base->inputs[0]) {
        reduction.pinned =
            varset_union(exec->arena, reduction.pinned, logical_expr_vars(exec, base));
        if (base->kind == OP_EXTEND)
            reduction.pinned = varset_with(exec->arena, reduction.pinned, base->op->var);
    }
    const LogicalOp *join = logical_as_join(exec, base);
    if (takes_weights(pipeline, group) && join->n_inputs <= MAX_INPUTS) {
        reduction.n_core = join->n_inputs;
        reduction.core =
            arena_copy(exec->arena, join->inputs, join->n_inputs * sizeof(LogicalOp *));
        while (cut_largest_ear(&reduction))
            continue;
    }
    LogicalOp *input = reduction.ears
                           ? with_base(exec, group->inputs[0], core_without(&reduction, SIZE_MAX))
                           : group->inputs[0];
    plan_join_onto(pipeline, input, with_keys(exec->arena, read, reduction.ears));
    if (!exec->failed)
        plan_ears(pipeline, reduction.ears, read);
}
