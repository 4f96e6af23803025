#include "reasoner/local/closure_results.h"

#include "reasoner/core/results.h"

enum {
    BATCH_ROWS = 1024
};

typedef struct {
    const Graphs *graphs;
    RhoTriples which;
    RhoTask *task;
    size_t n_started; /* Graphs. */
    bool is_scanning;
    ExpandedScan scan;
    Id cells[4][BATCH_ROWS];
    const Id *columns[4];
} ClosureScan;

static bool next_triple(ClosureScan *closure, Triple *triple)
{
    closure->is_scanning = closure->is_scanning && expanded_scan_next(&closure->scan, triple);
    while (!closure->is_scanning && closure->n_started <= closure->graphs->n_named) {
        closure->scan = entailed_scan(graphs_get(closure->graphs, closure->n_started++),
                                      closure->which != RHO_TRIPLES_ALL);
        closure->is_scanning = expanded_scan_next(&closure->scan, triple);
    }
    return closure->is_scanning;
}

static bool next_batch(void *state, Rows *rows, GError **error)
{
    ClosureScan *closure = state;
    const Graphs *graphs = closure->graphs;
    size_t count = 0;
    for (Triple triple; count < BATCH_ROWS && next_triple(closure, &triple); count++) {
        closure->cells[0][count] = triple.s;
        closure->cells[1][count] = triple.p;
        closure->cells[2][count] = triple.o;
        closure->cells[3][count] =
            closure->n_started > 1 ? graphs->names[closure->n_started - 2] : NO_ID;
    }
    *rows = (Rows){count, G_N_ELEMENTS(closure->columns), closure->columns};
    return budget_check(task_budget(closure->task), error);
}

RhoResults *closure_results_new(const RhoReasoner *reasoner, RhoTriples triples, RhoTask *task,
                                GError **error)
{
    if (!graphs_close_standalone(&reasoner->graphs, task, error))
        return NULL;
    Arena *arena = arena_new();
    ClosureScan *closure = ARENA_NEW(arena, ClosureScan, 1);
    closure->graphs = &reasoner->graphs;
    closure->which = triples;
    closure->task = task;
    for (size_t i = 0; i < G_N_ELEMENTS(closure->columns); i++)
        closure->columns[i] = closure->cells[i];
    RowSource source = {
        .kind = reasoner->graphs.n_named ? RESULTS_QUADS : RESULTS_DEFAULT_QUADS,
        .terms = reasoner->graphs.terms,
        .prefixes = reasoner->prefixes,
        .state = closure,
        .next = next_batch,
    };
    return results_new(arena, &source);
}
