/* ORDER BY, by LSD radix sort on ranks. Each key's values are replaced by their ranks in
 * SPARQL's order, and the row numbers are sorted stably on those, last key first. Beyond
 * ranking, that takes O(rows) for each key.
 *
 * Under a LIMIT it is a top-k in O(k) memory: whenever the buffer reaches 2k rows (and at least
 * PRUNE_ROWS_MIN), it is sorted and cut back to k, and the k-th row's first key becomes a cutoff
 * for later input. A computed key is compared with it before it is interned.
 *
 * Example: for ORDER BY ?a DESC(?b), the rows (y, 1), (x, 1), (x, 2) are sorted on ?b into the
 * order 2, 0, 1, and then on ?a into 2, 1, 0. */
#include "engine/base/radix_sort.h"
#include "engine/exec/bound_expr.h"
#include "engine/exec/operators.h"
#include "engine/expr/order.h"
#include "engine/expr/value.h"

enum {
    PRUNE_ROWS_MIN = 128,
    ROWS_MAX = INT32_MAX
};

typedef struct {
    Operator base;
    size_t n_keys;
    BoundExpr **keys;
    size_t n_stored;
    IdVec *stored; /* The keys' columns, then the operator's. */
    size_t n_rows;
    bool has_cutoff;
    Id cutoff;   /* The first key of the last row that can still be among the top. */
    IdVec order; /* The rows' numbers, once sorted. */
    size_t n_emitted;
} SortOperator;

static void sort_reset(Operator *oper)
{
    SortOperator *sort = (SortOperator *)oper;
    for (size_t c = 0; c < sort->n_stored; c++)
        sort->stored[c].count = 0;
    sort->n_rows = sort->n_emitted = sort->order.count = 0;
    sort->has_cutoff = false;
}

static inline uint64_t rank_of(const uint32_t *row, const Id *ranks)
{
    return ranks[*row];
}

DEFINE_RADIX_SORT(row_sort, uint32_t, const Id *, rank_of)

static void sort_by_ranks(Execution *exec, IdVec *order, const Id *ranks)
{
    uint64_t bits = row_sort_begin(order->ids, order->count, ranks);
    if (!bits || !execution_poll(exec))
        return;
    g_auto(IdVec) buffer = {.budget = order->budget};
    idvec_reserve(&buffer, order->count);
    const uint32_t *sorted = row_sort_finish(order->ids, buffer.ids, order->count, ranks, bits);
    if (sorted != order->ids)
        memcpy(order->ids, sorted, order->count * sizeof *sorted);
}

static void sort_by_key(SortOperator *sort, size_t key)
{
    Execution *exec = sort->base.exec;
    g_auto(IdVec) ranks = {.budget = exec->budget};
    idvec_append(&ranks, sort->stored[key].ids, sort->n_rows);
    order_rank(execution_evaluator(exec), ranks.ids, ranks.count);
    if (sort->base.node->op->keys[key].descending)
        for (size_t row = 0; row < ranks.count; row++)
            ranks.ids[row] = ~ranks.ids[row];
    sort_by_ranks(exec, &sort->order, ranks.ids);
}

static void sort_finish(Operator *oper)
{
    SortOperator *sort = (SortOperator *)oper;
    sort->order.count = 0;
    idvec_reserve(&sort->order, sort->n_rows);
    while (sort->order.count < sort->n_rows)
        idvec_push(&sort->order, (Id)sort->order.count);
    for (size_t key = sort->n_keys; key > 0 && sort->n_rows > 1 && !oper->exec->failed; key--)
        sort_by_key(sort, key - 1);
}

static void append_rows(IdVec *to, const Id *from, const uint32_t *rows, size_t n_rows)
{
    idvec_reserve(to, n_rows);
    for (size_t i = 0; i < n_rows; i++)
        to->ids[to->count++] = from[rows[i]];
}

static void keep_top(SortOperator *sort, size_t top)
{
    sort_finish(&sort->base);
    for (size_t c = 0; c < sort->n_stored; c++) {
        g_auto(IdVec) all = sort->stored[c];
        sort->stored[c] = (IdVec){.budget = all.budget};
        append_rows(&sort->stored[c], all.ids, sort->order.ids, top);
    }
    sort->n_rows = top;
    sort->order.count = 0;
    sort->has_cutoff = true;
    sort->cutoff = sort->stored[0].ids[top - 1];
}

/* Stores the first keys that the cutoff does not rule out. Writes their rows, and returns how
 * many. */
static size_t store_candidates(SortOperator *sort, uint32_t *rows)
{
    Execution *exec = sort->base.exec;
    Evaluator *evaluator = execution_evaluator(exec);
    TypedColumn keys = bound_expr_typed_values(sort->keys[0], sort->base.n_input, true);
    Scalar cutoff = OTHER_SCALAR;
    if (sort->has_cutoff)
        scalars_read(exec->terms, &sort->cutoff, 1, &cutoff);
    int worse = sort->base.node->op->keys[0].descending ? -1 : 1;
    size_t n_rows = 0;
    for (uint32_t row = 0; row < sort->base.n_input; row++) {
        int order = sort->has_cutoff ? order_compare_scalars(keys.scalars[row], cutoff) : 0;
        if (order == ORDER_NONE)
            order = order_compare_row(evaluator, &keys, row, sort->cutoff);
        if (order == worse)
            continue;
        rows[n_rows++] = row;
        idvec_push(&sort->stored[0],
                   keys.ids[row] ? keys.ids[row] : typed_column_id(evaluator, &keys, row));
    }
    return n_rows;
}

static void sort_feed(Operator *oper)
{
    SortOperator *sort = (SortOperator *)oper;
    uint32_t *rows = operator_reserve(oper, oper->n_input);
    size_t n_rows = store_candidates(sort, rows);
    for (size_t c = 1; n_rows && c < sort->n_stored; c++) {
        const Id *column = c < sort->n_keys ? bound_expr_values(sort->keys[c], oper->n_input)
                                            : *oper->carried[c - sort->n_keys];
        append_rows(&sort->stored[c], column, rows, n_rows);
    }
    sort->n_rows += n_rows;
    uint64_t top = oper->node->top;
    if (top && sort->n_rows >= PRUNE_ROWS_MIN && sort->n_rows / 2 >= top)
        keep_top(sort, top);
    if (sort->n_rows > ROWS_MAX)
        execution_fail(oper->exec, g_error_new(RHO_ERROR, RHO_ERROR_LIMIT,
                                               "ORDER BY has over %d rows to sort", ROWS_MAX));
}

static size_t sort_next(Operator *oper)
{
    SortOperator *sort = (SortOperator *)oper;
    size_t n_rows = MIN(sort->order.count - sort->n_emitted, oper->limit);
    operator_reserve(oper, n_rows);
    for (size_t i = 0; n_rows && i < oper->vars.count; i++) {
        const Id *from = sort->stored[sort->n_keys + i].ids;
        Id *to = operator_write(oper, i);
        for (size_t row = 0; row < n_rows; row++)
            to[row] = from[sort->order.ids[sort->n_emitted + row]];
    }
    sort->n_emitted += n_rows;
    return n_rows;
}

static const OperatorType SORT = {.name = "sort",
                                  .reset = sort_reset,
                                  .feed = sort_feed,
                                  .finish = sort_finish,
                                  .next = sort_next};

static void offer_early_stop(SortOperator *sort)
{
    const LogicalOp *order = sort->base.node;
    for (const Operator *oper = sort->base.prev; oper->prev; oper = oper->prev)
        if (!oper->type->keeps_order)
            return;
    if (order->top && order->exprs->expr->kind == EXPR_VARIABLE)
        index_join_serve_top(sort->base.pipeline, order->exprs->expr->var,
                             (TopK){.descending = order->op->keys->descending,
                                    .needs_ties = sort->n_keys > 1,
                                    .top = order->top,
                                    .n_rows = &sort->n_rows});
}

Operator *sort_operator(Pipeline *pipeline, const LogicalOp *order, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    BoundExpr **keys = ARENA_NEW(exec->arena, BoundExpr *, order->n_exprs);
    for (size_t key = 0; key < order->n_exprs; key++)
        keys[key] = bound_expr_new(pipeline, &order->exprs[key], pipeline->last->vars);
    SortOperator *sort = pipeline_add(pipeline, &SORT, sizeof(SortOperator),
                                      pipeline_outputs(pipeline, NO_VARS, needed));
    sort->base.node = order;
    sort->n_keys = order->n_exprs;
    sort->keys = keys;
    sort->n_stored = sort->n_keys + sort->base.vars.count;
    sort->stored = ARENA_NEW(exec->arena, IdVec, sort->n_stored);
    for (size_t c = 0; c < sort->n_stored; c++)
        execution_own(exec, &sort->stored[c]);
    execution_own(exec, &sort->order);
    for (size_t key = 0; key < sort->n_keys; key++)
        bound_expr_explain_under(keys[key], &sort->base);
    offer_early_stop(sort);
    return &sort->base;
}
