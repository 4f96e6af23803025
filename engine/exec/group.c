/* GROUP BY and aggregates (SPARQL 1.1, section 18.5.1), by hash aggregation: expected O(rows)
 * time and O(groups) memory, plus the distinct values of each DISTINCT aggregate.
 *
 * Example: the keys :a, :b, :a get the group numbers 0, 1, 0, by which each aggregator indexes
 * its running values. The groups are emitted in that order when the input ends. */
#include "engine/exec/bound_expr.h"
#include "engine/exec/count_join.h"
#include "engine/exec/operators.h"
#include "engine/expr/aggregate.h"

typedef struct {
    const Aggregate *aggregate;
    BoundExpr *argument; /* NULL for `*`. */
    Aggregator *aggregator;
    TupleTable seen; /* For DISTINCT: a group's number, then the value or the whole solution. */
    IdSet *values;   /* In its place, for the values of the only group; or NULL. */
    size_t position; /* Among the operator's variables, or past them. */
} AggregateState;

typedef struct {
    Operator base;
    VarSet keys;
    Operand *key_operands;
    size_t n_star;
    Operand *star_operands;
    const Id **columns; /* Scratch, for the columns of the keys or of `*`. */
    size_t n_states;
    AggregateState *states;
    TupleTable groups;
    IdVec numbers; /* Three columns: each row's group, and the groups and values that are new. */
    size_t n_to_emit, n_emitted;
} GroupOperator;

static void clear_aggregators(void *data)
{
    const GroupOperator *group = data;
    for (size_t i = 0; i < group->n_states; i++)
        g_clear_pointer(&group->states[i].aggregator, aggregator_free);
}

static void group_reset(Operator *oper)
{
    GroupOperator *group = (GroupOperator *)oper;
    clear_aggregators(group);
    for (size_t i = 0; i < group->n_states; i++) {
        AggregateState *state = &group->states[i];
        state->aggregator = aggregator_new(execution_evaluator(oper->exec), state->aggregate);
        tuple_table_reset(&state->seen);
        if (state->values)
            idset_reset(state->values);
    }
    tuple_table_reset(&group->groups);
    group->n_to_emit = group->n_emitted = 0;
}

static void add_distinct(GroupOperator *group, AggregateState *state, const Id *values)
{
    size_t n_rows = group->base.n_input;
    const uint32_t *numbers = group->columns[0] =
        group->keys.count ? group->numbers.ids : memset(group->numbers.ids, 0, n_rows * sizeof(Id));
    uint32_t *new_numbers = group->numbers.ids + n_rows;
    Id *new_values = new_numbers + n_rows;
    if (values)
        group->columns[1] = values;
    else
        operands_read(group->star_operands, group->n_star, n_rows, group->columns + 1);
    uint32_t *rows = new_numbers;
    size_t n_new = tuple_table_add_new(&state->seen, group->columns, n_rows, rows);
    for (size_t i = 0; i < n_new; i++) {
        new_values[i] = values ? values[rows[i]] : NO_ID;
        new_numbers[i] = numbers[rows[i]];
    }
    aggregator_add(state->aggregator, new_numbers, values ? new_values : NULL, n_new);
}

static void add_distinct_values(AggregateState *state, const Id *values, size_t n_rows)
{
    const IdVec *list = &state->values->list;
    size_t n_known = list->count;
    idset_add_all(state->values, values, n_rows);
    aggregator_add(state->aggregator, NULL, list->ids + n_known, list->count - n_known);
}

static void add_rows(GroupOperator *group, AggregateState *state, AggregateRows rows)
{
    AggregateKind kind = state->aggregate->kind;
    if (aggregate_is_typed(kind) && !state->aggregate->distinct)
        rows.values = bound_expr_typed_values(state->argument, rows.count,
                                              kind == AGGREGATE_SUM || kind == AGGREGATE_AVG);
    else if (state->argument)
        rows.values.ids = bound_expr_values(state->argument, rows.count);
    if (state->values)
        add_distinct_values(state, rows.values.ids, rows.count);
    else if (state->aggregate->distinct)
        add_distinct(group, state, rows.values.ids);
    else
        aggregator_add_rows(state->aggregator, &rows);
}

static void group_feed(Operator *oper)
{
    GroupOperator *group = (GroupOperator *)oper;
    AggregateRows rows = {oper->n_input, .weights = operator_weights(oper->prev)};
    idvec_reserve(&group->numbers, 3 * rows.count);
    if (group->keys.count) {
        operands_read(group->key_operands, group->keys.count, rows.count, group->columns);
        tuple_table_add_batch(&group->groups, group->columns, rows.count, group->numbers.ids);
        const uint32_t *numbers = group->numbers.ids;
        bool is_one_run = numbers[0] == numbers[rows.count - 1] &&
                          !memcmp(numbers, numbers + 1, (rows.count - 1) * sizeof *numbers);
        rows.groups = is_one_run ? NULL : numbers;
        rows.group = numbers[0];
    }
    for (size_t i = 0; i < group->n_states; i++)
        add_rows(group, &group->states[i], rows);
}

/* Without GROUP BY there is one group, even of no rows. */
static void group_finish(Operator *oper)
{
    GroupOperator *group = (GroupOperator *)oper;
    group->n_to_emit = group->keys.count ? group->groups.count : 1;
}

static size_t group_next(Operator *oper)
{
    GroupOperator *group = (GroupOperator *)oper;
    uint32_t first = (uint32_t)group->n_emitted;
    size_t n_rows = MIN(group->n_to_emit - first, oper->limit);
    if (!n_rows)
        return 0;
    group->n_emitted += n_rows;
    operator_reserve(oper, n_rows);
    for (size_t k = 0; k < group->keys.count; k++) {
        size_t position = varset_find(&oper->vars, group->keys.vars[k]);
        for (uint32_t row = 0; position < oper->vars.count && row < n_rows; row++)
            operator_write(oper, position)[row] = tuple_table_get(&group->groups, first + row)[k];
    }
    for (size_t i = 0; i < group->n_states; i++) {
        const AggregateState *state = &group->states[i];
        for (uint32_t row = 0; state->position < oper->vars.count && row < n_rows; row++)
            operator_write(oper, state->position)[row] =
                aggregator_result(state->aggregator, first + row);
    }
    return n_rows;
}

static const OperatorType GROUP = {.name = "group",
                                   .reset = group_reset,
                                   .feed = group_feed,
                                   .finish = group_finish,
                                   .next = group_next};

static AggregateState *make_states(const Pipeline *pipeline, const LogicalOp *node, VarSet outputs)
{
    Execution *exec = pipeline->context->exec;
    AggregateState *states = ARENA_NEW(exec->arena, AggregateState, node->n_exprs);
    for (size_t i = 0; i < node->n_exprs; i++) {
        AggregateState *state = &states[i];
        state->aggregate = &node->op->aggregates[i];
        state->position = varset_find(&outputs, state->aggregate->result);
        if (node->exprs[i].expr)
            state->argument = bound_expr_new(pipeline, &node->exprs[i], pipeline->last->vars);
        execution_own_table(exec, &state->seen, 1 + (state->argument ? 1 : node->op->n_star));
        if (state->aggregate->distinct && state->argument && !node->op->n_vars) {
            state->values = ARENA_OWN(exec->arena, ARENA_NEW(exec->arena, IdSet, 1), idset_clear);
            state->values->list.budget = exec->budget;
        }
    }
    return states;
}

Operator *group_operator(Pipeline *pipeline, const LogicalOp *node, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    const Op *op = node->op;
    VarSet keys = varset_of(exec->arena, op->vars, op->n_vars);
    VarSet outputs = varset_intersection(exec->arena, node->possible, needed);
    outputs = varset_difference(exec->arena, outputs, pipeline->context->substituted);
    Operand *key_operands = pipeline_operands(pipeline, keys.vars, keys.count);
    Operand *star_operands = pipeline_operands(pipeline, op->star, op->n_star);
    AggregateState *states = make_states(pipeline, node, outputs);

    GroupOperator *group = pipeline_add(pipeline, &GROUP, sizeof(GroupOperator), outputs);
    group->base.node = node;
    group->keys = keys;
    group->key_operands = key_operands;
    group->n_star = op->n_star;
    group->star_operands = star_operands;
    group->columns = ARENA_NEW(exec->arena, const Id *, keys.count + op->n_star + 2);
    group->n_states = node->n_exprs;
    group->states = states;
    execution_own_table(exec, &group->groups, keys.count);
    execution_own(exec, &group->numbers);
    arena_defer(exec->arena, group, clear_aggregators);
    for (size_t i = 0; i < group->n_states; i++)
        if (states[i].argument)
            bound_expr_explain_under(states[i].argument, &group->base);
    return &group->base;
}
