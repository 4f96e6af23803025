#include "engine/exec/equijoin.h"

#include "engine/exec/estimate.h"
#include "engine/exec/plan.h"
#include "engine/expr/compare.h"

enum {
    FEW_ROWS = 4
};

/* The connected components of a join graph, by union-find with path halving. The elements are
 * the positions of the join's variables, plus one that stands for all variables bound
 * beforehand. */

typedef struct {
    const LogicalOp *join;
    size_t *parents;
    bool *is_hashed; /* By root: the component is one side of a hash join. */
} Components;

static size_t find_root(const Components *components, size_t at)
{
    size_t *parents = components->parents;
    while (parents[at] != at)
        at = parents[at] = parents[parents[at]];
    return at;
}

static size_t bound_component(const Components *components)
{
    return find_root(components, components->join->possible.count);
}

/* The component of the first of `vars`. */
static size_t component_of(const Components *components, VarSet vars)
{
    return vars.count
               ? find_root(components, varset_find(&components->join->possible, vars.vars[0]))
               : bound_component(components);
}

static Components find_components(const Pipeline *pipeline, const LogicalOp *join)
{
    Execution *exec = pipeline->context->exec;
    size_t count = join->possible.count;
    Components components = {.join = join,
                             .parents = ARENA_NEW(exec->arena, size_t, count + 1),
                             .is_hashed = ARENA_NEW(exec->arena, bool, count + 1)};
    execution_charge(exec, count * sizeof(size_t));
    for (size_t v = 0; v <= count; v++)
        components.parents[v] =
            v < count && pipeline_binds(pipeline, join->possible.vars[v]) ? count : v;
    for (size_t i = 0; i < join->n_inputs; i++) {
        VarSet vars = join->inputs[i]->possible;
        for (size_t v = 1; v < vars.count; v++)
            components.parents[component_of(&components, varset_view(&vars.vars[v], 1))] =
                component_of(&components, vars);
    }
    return components;
}

static LogicalOp *join_of(Execution *exec, const GPtrArray *inputs)
{
    return logical_join(exec, (LogicalOp **)inputs->pdata, inputs->len);
}

/* The join with each hashed component as one input. */
static LogicalOp *group_components(Execution *exec, const Components *components)
{
    const LogicalOp *join = components->join;
    g_autoptr(GPtrArray) outer = g_ptr_array_new();
    for (size_t i = 0; i < join->n_inputs; i++)
        if (!components->is_hashed[component_of(components, join->inputs[i]->possible)])
            g_ptr_array_add(outer, join->inputs[i]);
    for (size_t root = 0; root <= join->possible.count; root++) {
        if (!components->is_hashed[root])
            continue;
        g_autoptr(GPtrArray) inner = g_ptr_array_new();
        for (size_t i = 0; i < join->n_inputs; i++)
            if (component_of(components, join->inputs[i]->possible) == root)
                g_ptr_array_add(inner, join->inputs[i]);
        g_ptr_array_add(outer, inner->len == 1 ? inner->pdata[0] : join_of(exec, inner));
    }
    return join_of(exec, outer);
}

/* If its sides are in different components, marks those as hashed and returns true. */
static bool mark_if_connecting(const Components *components, const Equation *equality)
{
    size_t left = component_of(components, equality->sides[0].vars);
    size_t right = component_of(components, equality->sides[1].vars);
    if (left == right)
        return false;
    components->is_hashed[left] = left != bound_component(components);
    components->is_hashed[right] = right != bound_component(components);
    return true;
}

Equalities equijoin_find(const Pipeline *pipeline, const LogicalOp *filter, LogicalOp **join)
{
    Execution *exec = pipeline->context->exec;
    size_t n_conjuncts = filter && !exec->options.unoptimised ? filter->n_exprs : 0;
    size_t most = MIN(n_conjuncts, EQUALITIES_MAX);
    Equalities found = {.items = ARENA_NEW(exec->arena, Equation, most),
                        .pairs = ARENA_NEW(exec->arena, VarSet, most)};
    Components components = {0};
    for (size_t c = 0; c < n_conjuncts && found.count < most; c++) {
        Equation *equality = &found.items[found.count];
        if (!conjunct_as_equality(exec, &filter->exprs[c], equality) ||
            (!equality->is_var_pair && (*join)->needs_endpoint))
            continue;
        found.count++;
        if (!equality->is_var_pair && !components.join)
            components = find_components(pipeline, *join);
        const Var pair[] = {equality->sides[0].vars.vars[0], equality->sides[1].vars.vars[0]};
        if (equality->is_var_pair || mark_if_connecting(&components, equality))
            found.pairs[found.n_pairs++] = varset_of(exec->arena, pair, 2);
    }
    if (components.join)
        *join = group_components(exec, &components);
    return found;
}

/* Joining. */

void equijoin_bind_key(Pipeline *pipeline, const Equation *equality, const LogicalOp *input,
                       VarSet visible)
{
    const LogicalExpr *conjunct = equality->conjunct;
    VarSet known = pipeline_readable(pipeline, conjunct->vars, visible);
    if (!equality->is_var_pair || known.count != 1)
        return;
    Var other = conjunct->vars.vars[conjunct->vars.vars[0] == known.vars[0]];
    if (!varset_has(&input->certain, other))
        return;
    double *ndv = pipeline->context->exec->ndv;
    ndv[other] = ndv[known.vars[0]];
    copy_key_operator(pipeline, conjunct, known.vars[0], other);
}

bool equijoin_applies(const Pipeline *pipeline, const Equation *equality, size_t known,
                      const LogicalOp *input, VarSet visible)
{
    VarSet given = equality->sides[known].vars;
    VarSet sought = equality->sides[!known].vars;
    return !input->is_volatile && !input->needs_endpoint &&
           !varset_intersects(pipeline->last->vars, input->possible) &&
           varset_is_subset(sought, input->possible) &&
           !varset_intersects(sought, pipeline->context->substituted) &&
           pipeline_readable(pipeline, given, visible).count == given.count;
}

static void join_by_hash(Pipeline *pipeline, const Equation *equality, size_t known,
                         LogicalOp *input, VarSet visible, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    VarSet sought = equality->sides[!known].vars;
    double rows =
        MAX(pipeline->last->estimate, estimate_node(exec, input, pipeline->context->graph)->rows);
    TupleTable *numbers = ARENA_NEW(exec->arena, TupleTable, 1);
    execution_own_table(exec, numbers, VALUE_KEY_WIDTH);
    Var key = exec->next_var++;
    Pipeline *build = pipeline_new_build_side(pipeline, NO_VARS, input->mentioned);
    plan_join_onto(build, input, varset_union(exec->arena, needed, sought));
    value_key_operator(build, equality, !known, sought, numbers, key);
    value_key_operator(pipeline, equality, known, visible, numbers, key);
    hash_join_operator(pipeline, build, input, JOIN_INNER, needed)->estimate = rows;
}

/* Whether it is a pattern or a union of them, and so small enough to be planned twice. */
static bool is_flat(const LogicalOp *node)
{
    for (size_t i = 0; node->kind == OP_UNION && i < node->n_inputs; i++)
        if (!logical_is_pattern(node->inputs[i]))
            return false;
    return node->kind == OP_UNION || logical_is_pattern(node);
}

static void join_by_lookup(Pipeline *pipeline, const Equation *equality, LogicalOp *input,
                           VarSet visible, VarSet needed)
{
    equijoin_bind_key(pipeline, equality, input, visible);
    plan_join_onto(pipeline, input, needed);
}

void equijoin_plan(Pipeline *pipeline, const Equation *equality, size_t known, LogicalOp *input,
                   VarSet visible, VarSet needed)
{
    bool can_look_up =
        equality->is_var_pair && varset_is_subset(equality->sides[!known].vars, input->certain);
    /* A typed literal cannot be looked up, and so scans the whole input. */
    bool has_few_rows = pipeline->last->estimate <= FEW_ROWS && !pipeline->correlated.count;
    if (can_look_up &&
        (equality->conjunct->expr->function == FN_SAME_TERM || (has_few_rows && !is_flat(input)))) {
        join_by_lookup(pipeline, equality, input, visible, needed);
    } else if (can_look_up && is_flat(input)) {
        Operator *oper =
            split_operator(pipeline, equality->sides[known].vars.vars[0], input->possible, needed);
        if (oper->exec->failed)
            return;
        join_by_lookup(oper->children, equality, input, visible, needed);
        join_by_hash(oper->children->sibling, equality, known, input, visible, needed);
        oper->estimate = oper->children->last->estimate;
    } else {
        join_by_hash(pipeline, equality, known, input, visible, needed);
    }
}
