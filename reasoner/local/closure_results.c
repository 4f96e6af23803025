#include "reasoner/local/closure_results.h"

#include "engine/store/scan.h"
#include "reasoner/core/results.h"

enum {
    BATCH_ROWS = 1024
};

typedef struct {
    const Graphs *graphs;
    RhoTriples which;
    RhoTask *task;
    size_t n_started; /* Graphs. */
    Scan scan;
    Id cells[4][BATCH_ROWS];
    const Id *columns[4];
} ClosureScan;

static Scan scan_of(const EntailedGraph *graph, RhoTriples which)
{
    Graph layers = which == RHO_TRIPLES_ALL ? *entailed_asserted(graph) : (Graph){0};
    layers.layers[layers.n_layers++] = entailed_inferred(graph);
    return scan_start(layers.layers, layers.n_layers);
}

static bool next_batch(void *state, Rows *rows, GError **error)
{
    ClosureScan *closure = state;
    const Graphs *graphs = closure->graphs;
    while (!closure->scan.n_places && closure->n_started <= graphs->n_named)
        closure->scan = scan_of(graphs_get(graphs, closure->n_started++), closure->which);

    Id name = closure->n_started > 1 ? graphs->names[closure->n_started - 2] : NO_ID;
    size_t count = 0;
    for (Triple triple; count < BATCH_ROWS && scan_next(&closure->scan, &triple); count++) {
        closure->cells[0][count] = triple.s;
        closure->cells[1][count] = triple.p;
        closure->cells[2][count] = triple.o;
        closure->cells[3][count] = name;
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
