/* DISTINCT, by hashing: a row passes if its key is new to a tuple table, in expected O(1) time
 * and O(distinct rows) memory. So :a, :b, :a gives :a, :b. Also OFFSET with LIMIT. Both stream,
 * and keep the order of their rows. */
#include "engine/exec/operators.h"

enum {
    PARTIAL_TRIAL_ROWS = 1 << 17,
    PARTIAL_ROWS_MAX = 1 << 20
};

typedef struct {
    Operator base;
    TupleTable seen;
    size_t n_dropped;
    ColumnRef *refs;
    const Id **keys;
} DistinctOperator;

static void distinct_reset(Operator *oper)
{
    DistinctOperator *distinct = (DistinctOperator *)oper;
    tuple_table_reset(&distinct->seen);
    distinct->n_dropped = 0;
}

static size_t distinct_next(Operator *oper)
{
    DistinctOperator *distinct = (DistinctOperator *)oper;
    for (size_t k = 0; k < distinct->seen.width; k++)
        distinct->keys[k] = *distinct->refs[k];
    uint32_t *rows = operator_reserve(oper, oper->n_input);
    size_t n_rows = tuple_table_add_new(&distinct->seen, distinct->keys, oper->n_input, rows);
    distinct->n_dropped += oper->n_input - n_rows;
    operator_select(oper, rows, n_rows);
    return n_rows;
}

static size_t partial_distinct_next(Operator *oper)
{
    const DistinctOperator *distinct = (DistinctOperator *)oper;
    if (distinct->seen.count > PARTIAL_TRIAL_ROWS && distinct->n_dropped < distinct->seen.count) {
        operator_forward(oper);
        return oper->n_input;
    }
    if (distinct->seen.count > PARTIAL_ROWS_MAX)
        distinct_reset(oper);
    return distinct_next(oper);
}

static const OperatorType DISTINCT = {
    .name = "distinct", .reset = distinct_reset, .next = distinct_next, .one_batch = true};

static const OperatorType PARTIAL_DISTINCT = {.name = "drop repeats",
                                              .reset = distinct_reset,
                                              .next = partial_distinct_next,
                                              .one_batch = true};

static Operator *add_distinct(Pipeline *pipeline, const OperatorType *type, VarSet keys,
                              VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    keys = varset_intersection(exec->arena, keys, pipeline->last->vars);
    ColumnRef *refs = pipeline_column_refs(pipeline, keys);
    DistinctOperator *distinct = pipeline_add(pipeline, type, sizeof(DistinctOperator),
                                              pipeline_outputs(pipeline, NO_VARS, needed));
    distinct->refs = refs;
    distinct->keys = ARENA_NEW(exec->arena, const Id *, keys.count);
    execution_own_table(exec, &distinct->seen, keys.count);
    return &distinct->base;
}

Operator *distinct_operator(Pipeline *pipeline, VarSet keys, VarSet needed)
{
    return add_distinct(pipeline, &DISTINCT, keys, needed);
}

Operator *partial_distinct_operator(Pipeline *pipeline)
{
    return add_distinct(pipeline, &PARTIAL_DISTINCT, pipeline->last->vars, pipeline->last->vars);
}

typedef struct {
    Operator base;
    uint64_t to_skip, to_emit;
} SliceOperator;

static void slice_reset(Operator *oper)
{
    SliceOperator *slice = (SliceOperator *)oper;
    slice->to_skip = oper->node->op->offset;
    slice->to_emit = oper->node->op->limit;
    oper->done = !slice->to_emit;
}

static size_t slice_next(Operator *oper)
{
    SliceOperator *slice = (SliceOperator *)oper;
    size_t n_skipped = MIN(slice->to_skip, oper->n_input);
    size_t n_rows = MIN(slice->to_emit, oper->n_input - n_skipped);
    slice->to_skip -= n_skipped;
    slice->to_emit -= n_rows;
    oper->done = !slice->to_emit;
    for (size_t i = 0; i < oper->vars.count; i++)
        oper->columns[i] = *oper->carried[i] + n_skipped;
    return n_rows;
}

static const OperatorType SLICE = {
    .name = "slice", .reset = slice_reset, .next = slice_next, .one_batch = true};

Operator *slice_operator(Pipeline *pipeline, const LogicalOp *slice, VarSet needed)
{
    Operator *oper = pipeline_add(pipeline, &SLICE, sizeof(SliceOperator),
                                  pipeline_outputs(pipeline, NO_VARS, needed));
    oper->node = slice;
    return oper;
}
