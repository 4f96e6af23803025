#include "engine/exec/equations.h"

#include "engine/exec/estimate.h"
#include "engine/exec/plan.h"
#include "engine/expr/compare.h"

enum {
    FEW_ROWS = 4
};

/* Islands: the inputs of a join that shared variables connect. They are sets of the join's
 * variables, by position. One more member stands for all that is bound beforehand. */

typedef struct {
    const Node *join;
    size_t *parents;
    bool *is_hashed; /* For the root of an island. */
} Islands;

static size_t island_at(const Islands *islands, size_t at)
{
    size_t *parents = islands->parents;
    while (parents[at] != at)
        at = parents[at] = parents[parents[at]];
    return at;
}

static size_t mainland(const Islands *islands)
{
    return island_at(islands, islands->join->possible.count);
}

/* That of the first of `vars`. */
static size_t island_of(const Islands *islands, Vars vars)
{
    return vars.count ? island_at(islands, vars_find(islands->join->possible, vars.vars[0]))
                      : mainland(islands);
}

static Islands find_islands(const Pipeline *pipeline, const Node *join)
{
    Execution *exec = pipeline->frame->exec;
    size_t count = join->possible.count;
    Islands islands = {join, ARENA_NEW(exec->arena, size_t, count + 1),
                       ARENA_NEW(exec->arena, bool, count + 1)};
    execution_charge(exec, count * sizeof(size_t));
    for (size_t v = 0; v <= count; v++)
        islands.parents[v] =
            v < count && plan_is_bound(pipeline, join->possible.vars[v]) ? count : v;
    for (size_t i = 0; i < join->n_inputs; i++) {
        Vars vars = join->inputs[i]->possible;
        for (size_t v = 1; v < vars.count; v++)
            islands.parents[island_of(&islands, (Vars){1, &vars.vars[v]})] =
                island_of(&islands, vars);
    }
    return islands;
}

static Node *join_of(Execution *exec, const GPtrArray *inputs)
{
    Node **copy = arena_copy(exec->arena, inputs->pdata, inputs->len * sizeof(Node *));
    return node_new(exec, &(Node){.kind = OP_JOIN, .n_inputs = inputs->len, .inputs = copy});
}

/* The join with each hashed island as one input. */
static Node *gather_islands(Execution *exec, const Islands *islands)
{
    const Node *join = islands->join;
    g_autoptr(GPtrArray) outer = g_ptr_array_new();
    for (size_t i = 0; i < join->n_inputs; i++)
        if (!islands->is_hashed[island_of(islands, join->inputs[i]->possible)])
            g_ptr_array_add(outer, join->inputs[i]);
    for (size_t root = 0; root <= join->possible.count; root++) {
        if (!islands->is_hashed[root])
            continue;
        g_autoptr(GPtrArray) inner = g_ptr_array_new();
        for (size_t i = 0; i < join->n_inputs; i++)
            if (island_of(islands, join->inputs[i]->possible) == root)
                g_ptr_array_add(inner, join->inputs[i]);
        g_ptr_array_add(outer, inner->len == 1 ? inner->pdata[0] : join_of(exec, inner));
    }
    return join_of(exec, outer);
}

/* Marks the islands of its sides, if those differ, and returns whether they do. */
static bool bridges(const Islands *islands, const Equation *equation)
{
    size_t left = island_of(islands, equation->sides[0].vars);
    size_t right = island_of(islands, equation->sides[1].vars);
    if (left == right)
        return false;
    islands->is_hashed[left] = left != mainland(islands);
    islands->is_hashed[right] = right != mainland(islands);
    return true;
}

Equations equations_find(const Pipeline *pipeline, const Node *filter, Node **join)
{
    Execution *exec = pipeline->frame->exec;
    size_t n_clauses = filter && !exec->options.unoptimised ? filter->n_clauses : 0;
    size_t most = MIN(n_clauses, EQUATIONS_MAX);
    Equations found = {.items = ARENA_NEW(exec->arena, Equation, most),
                       .pairs = ARENA_NEW(exec->arena, Vars, most)};
    Islands islands = {0};
    for (size_t c = 0; c < n_clauses && found.count < most; c++) {
        Equation *equation = &found.items[found.count];
        if (!clause_as_equation(exec, &filter->clauses[c], equation) ||
            (!equation->is_plain && (*join)->needs_endpoint))
            continue;
        found.count++;
        if (!equation->is_plain && !islands.join)
            islands = find_islands(pipeline, *join);
        const Var pair[] = {equation->sides[0].vars.vars[0], equation->sides[1].vars.vars[0]};
        if (equation->is_plain || bridges(&islands, equation))
            found.pairs[found.n_pairs++] = vars_of(exec->arena, pair, 2);
    }
    if (islands.join)
        *join = gather_islands(exec, &islands);
    return found;
}

/* Joining. */

void equation_look_up(Pipeline *pipeline, const Equation *equation, const Node *input, Vars visible)
{
    const Clause *clause = equation->clause;
    Vars known = pipeline_readable(pipeline, clause->vars, visible);
    if (!equation->is_plain || known.count != 1)
        return;
    Var other = clause->vars.vars[clause->vars.vars[0] == known.vars[0]];
    if (!vars_has(input->certain, other))
        return;
    double *spread = pipeline->frame->exec->spread;
    spread[other] = spread[known.vars[0]];
    equate_stage(pipeline, clause, known.vars[0], other);
}

bool equation_links(const Pipeline *pipeline, const Equation *equation, size_t known,
                    const Node *input, Vars visible)
{
    Vars given = equation->sides[known].vars;
    Vars sought = equation->sides[!known].vars;
    return !input->is_volatile && !input->needs_endpoint &&
           !vars_meets(pipeline->last->vars, input->possible) &&
           vars_within(sought, input->possible) &&
           !vars_meets(sought, pipeline->frame->substituted) &&
           pipeline_readable(pipeline, given, visible).count == given.count;
}

static void join_by_hash(Pipeline *pipeline, const Equation *equation, size_t known, Node *input,
                         Vars visible, Vars needed)
{
    Execution *exec = pipeline->frame->exec;
    Vars sought = equation->sides[!known].vars;
    double rows =
        MAX(pipeline->last->estimate, estimate_node(exec, input, pipeline->frame->graph)->rows);
    RowTable *numbers = ARENA_NEW(exec->arena, RowTable, 1);
    row_table_init(numbers, exec, VALUE_KEY_WIDTH);
    Var key = exec->next_var++;
    Pipeline *table = pipeline_new_table(pipeline, NO_VARS, input->mentioned);
    plan_join_onto(table, input, vars_union(exec->arena, needed, sought));
    key_stage(table, equation, !known, sought, numbers, key);
    key_stage(pipeline, equation, known, visible, numbers, key);
    hash_join_stage(pipeline, table, input, JOIN_INNER, needed)->estimate = rows;
}

/* Whether it is a pattern or a union of them, and so small enough to be planned twice. */
static bool is_flat(const Node *node)
{
    for (size_t i = 0; node->kind == OP_UNION && i < node->n_inputs; i++)
        if (!node_is_pattern(node->inputs[i]))
            return false;
    return node->kind == OP_UNION || node_is_pattern(node);
}

static void join_by_lookup(Pipeline *pipeline, const Equation *equation, Node *input, Vars visible,
                           Vars needed)
{
    equation_look_up(pipeline, equation, input, visible);
    plan_join_onto(pipeline, input, needed);
}

void equation_join(Pipeline *pipeline, const Equation *equation, size_t known, Node *input,
                   Vars visible, Vars needed)
{
    bool can_look_up =
        equation->is_plain && vars_within(equation->sides[!known].vars, input->certain);
    /* A typed literal that is looked up meets every solution of the input. */
    bool has_few_rows = pipeline->last->estimate <= FEW_ROWS && !pipeline->varying.count;
    if (can_look_up &&
        (equation->clause->expr->function == FN_SAME_TERM || (has_few_rows && !is_flat(input)))) {
        join_by_lookup(pipeline, equation, input, visible, needed);
    } else if (can_look_up && is_flat(input)) {
        Stage *stage =
            split_stage(pipeline, equation->sides[known].vars.vars[0], input->possible, needed);
        if (stage->exec->failed)
            return;
        join_by_lookup(stage->children, equation, input, visible, needed);
        join_by_hash(stage->children->sibling, equation, known, input, visible, needed);
        stage->estimate = stage->children->last->estimate;
    } else {
        join_by_hash(pipeline, equation, known, input, visible, needed);
    }
}
