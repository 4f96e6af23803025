#include "engine/exec/execution.h"

enum {
    POLL_INTERVAL = 8192,
    BATCH_MIN = 2,
    BUFFERED_IDS_MAX = 1 << 22 /* For the batches of all operators together. */
};

static void note_service(Op *op, void *found)
{
    *(bool *)found |= op->kind == OP_SERVICE;
}

static bool prefers_full_batches(const Query *query)
{
    bool has_service = false;
    op_walk(query->root, note_service, &has_service);
    return has_service && query->form != FORM_ASK && !op_contains(query->root, OP_SLICE);
}

void execution_init(Execution *exec, const Query *query, const Dataset *dataset,
                    const ExecOptions *options, Budget *budget)
{
    Arena *arena = arena_new();
    Dict *terms = dict_new(dataset->terms);
    *exec = (Execution){
        .arena = arena,
        .query = query,
        .dataset = dataset,
        .options = options ? *options : (ExecOptions){0},
        .budget = budget,
        .terms = terms,
        .matching = {.terms = terms,
                     .budget = budget,
                     .query = query,
                     .rewriter = options ? options->rewriter : NULL},
        .view = ARENA_NEW(arena, const Id *, query->variables->len),
        .ndv = ARENA_NEW(arena, double, query->variables->len),
        .next_var = query->variables->len,
        .batch_max = BATCH_MAX,
        .has_full_batches = prefers_full_batches(query),
    };
}

void execution_clear(Execution *exec)
{
    arena_free(exec->arena);
    if (exec->evaluator)
        evaluator_free(exec->evaluator);
    if (exec->subpatterns)
        g_hash_table_unref(exec->subpatterns);
    dict_free(exec->terms);
    budget_release(exec->budget, exec->plan_bytes);
}

Evaluator *execution_evaluator(Execution *exec)
{
    if (!exec->evaluator)
        exec->evaluator = evaluator_new(exec->query, exec->terms, exec->budget);
    return exec->evaluator;
}

Id execution_intern(Execution *exec, const char *term)
{
    return dict_intern(exec->terms, span_of(term), exec->budget);
}

static void clear_vec(void *vec)
{
    idvec_clear(vec);
}

void execution_own(Execution *exec, IdVec *vec)
{
    vec->budget = exec->budget;
    arena_defer(exec->arena, vec, clear_vec);
}

static void clear_table(void *table)
{
    tuple_table_clear(table);
}

void execution_own_table(Execution *exec, TupleTable *table, size_t width)
{
    tuple_table_init(table, width, exec->budget);
    arena_defer(exec->arena, table, clear_table);
}

void execution_charge(Execution *exec, size_t bytes)
{
    exec->plan_bytes += bytes;
    if (!budget_charge(exec->budget, bytes))
        execution_poll(exec);
    else if (exec->plan_bytes > PLAN_MAX_BYTES && !exec->failed)
        execution_fail(exec, g_error_new(RHO_ERROR, RHO_ERROR_LIMIT,
                                         "the query's plan needs over %d MiB: it carries too many "
                                         "variables through too many patterns",
                                         PLAN_MAX_BYTES >> 20));
}

void execution_add_columns(Execution *exec, size_t count)
{
    exec->n_columns += count;
    while (exec->batch_max > BATCH_MIN && exec->batch_max * exec->n_columns > BUFFERED_IDS_MAX)
        exec->batch_max /= 2;
}

void execution_fail(Execution *exec, GError *error)
{
    budget_fail(exec->budget, error);
    execution_poll(exec);
}

bool execution_poll(Execution *exec)
{
    exec->failed = !budget_ok(exec->budget);
    exec->next_poll = exec->failed ? 0 : exec->work + POLL_INTERVAL;
    return !exec->failed;
}
