/* The closure of every graph, as results. */
#include "engine/store/scan.h"
#include "reasoner/core/reasoner.h"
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
} Listing;

static Scan scan_of(const EntailedGraph *graph, RhoTriples which)
{
    Graph layers = which == RHO_TRIPLES_ALL ? *entailed_asserted(graph) : (Graph){0};
    layers.layers[layers.n_layers++] = entailed_inferred(graph);
    return scan_start(layers.layers, layers.n_layers);
}

static bool next_batch(void *state, Rows *rows, GError **error)
{
    Listing *listing = state;
    const Graphs *graphs = listing->graphs;
    while (!listing->scan.n_places && listing->n_started <= graphs->n_named)
        listing->scan = scan_of(graphs_get(graphs, listing->n_started++), listing->which);

    Id name = listing->n_started > 1 ? graphs->names[listing->n_started - 2] : NO_ID;
    size_t count = 0;
    for (Triple triple; count < BATCH_ROWS && scan_next(&listing->scan, &triple); count++) {
        listing->cells[0][count] = triple.s;
        listing->cells[1][count] = triple.p;
        listing->cells[2][count] = triple.o;
        listing->cells[3][count] = name;
    }
    *rows = (Rows){count, G_N_ELEMENTS(listing->columns), listing->columns};
    return budget_check(task_budget(listing->task), error);
}

RhoResults *rho_reasoner_closure(const RhoReasoner *reasoner, RhoTriples triples, RhoTask *task,
                                 GError **error)
{
    if (!reasoner_check_local(reasoner, "a closure", error))
        return NULL;
    if (!graphs_close_whole(&reasoner->graphs, task, error))
        return NULL;
    Arena *arena = arena_new();
    Listing *listing = ARENA_NEW(arena, Listing, 1);
    listing->graphs = &reasoner->graphs;
    listing->which = triples;
    listing->task = task;
    for (size_t i = 0; i < G_N_ELEMENTS(listing->columns); i++)
        listing->columns[i] = listing->cells[i];
    RowSource source = {
        .kind = reasoner->graphs.n_named ? RESULTS_QUADS : RESULTS_DEFAULT_QUADS,
        .terms = reasoner->graphs.terms,
        .prefixes = reasoner->prefixes,
        .state = listing,
        .next = next_batch,
    };
    return results_new(arena, &source);
}
