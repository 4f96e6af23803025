#include "reasoner/local/closure_results.h"

#include "reasoner/core/results.h"
#include "rewrite/schema_terms.h"

enum {
    BATCH_ROWS = 1024
};

typedef struct {
    const Graphs *graphs;
    RhoTriples which;
    unsigned omit;
    const char *const *vocabulary;
    RhoTask *task;
    SchemaTerms schema; /* Of the current graph, if anything is omitted. */
    size_t n_started;   /* Graphs. */
    bool is_scanning;
    ExpandedScan scan;
    Id cells[4][BATCH_ROWS];
    const Id *columns[4];
} ClosureScan;

static void closure_scan_clear(ClosureScan *closure)
{
    schema_terms_clear(&closure->schema);
}

static void start_graph(ClosureScan *closure, EntailedGraph *graph)
{
    closure->scan = entailed_scan(graph, closure->which != RHO_TRIPLES_ALL);
    if (!closure->omit)
        return;
    Ontology closed = {entailed_standalone_closure(graph, closure->task, NULL),
                       closure->graphs->terms};
    schema_terms_clear(&closure->schema);
    if (closed.graph)
        closure->schema =
            schema_terms_find(&closed, closure->vocabulary, task_budget(closure->task));
}

static bool is_blank_class(const ClosureScan *closure, Id term)
{
    return dict_kind(closure->graphs->terms, term) == TERM_BLANK &&
           idset_has(&closure->schema.terms, term);
}

static bool is_omitted(const ClosureScan *closure, Triple triple)
{
    bool is_schema = schema_terms_has_subject(&closure->schema, triple.s);
    if (closure->omit & (is_schema ? RHO_OMIT_SCHEMA : RHO_OMIT_INSTANCES))
        return true;
    return closure->omit & RHO_OMIT_BLANK_CLASSES &&
           (is_blank_class(closure, triple.s) || is_blank_class(closure, triple.o)) &&
           !graph_contains(entailed_asserted(graphs_get(closure->graphs, closure->n_started - 1)),
                           triple);
}

static bool next_triple(ClosureScan *closure, Triple *triple)
{
    closure->is_scanning = closure->is_scanning && expanded_scan_next(&closure->scan, triple);
    while (!closure->is_scanning && closure->n_started <= closure->graphs->n_named) {
        start_graph(closure, graphs_get(closure->graphs, closure->n_started++));
        closure->is_scanning = expanded_scan_next(&closure->scan, triple);
    }
    return closure->is_scanning;
}

/* Also false if the budget fails: equal terms can make the omitted triples very many. */
static bool next_kept(ClosureScan *closure, Triple *triple)
{
    for (size_t n_omitted = 1; next_triple(closure, triple); n_omitted++) {
        if (!closure->omit || !is_omitted(closure, *triple))
            return true;
        if (n_omitted % BATCH_ROWS == 0 && !budget_ok(task_budget(closure->task)))
            break;
    }
    return false;
}

static bool next_batch(void *state, Rows *rows, GError **error)
{
    ClosureScan *closure = state;
    const Graphs *graphs = closure->graphs;
    size_t count = 0;
    for (Triple triple; count < BATCH_ROWS && next_kept(closure, &triple); count++) {
        closure->cells[0][count] = triple.s;
        closure->cells[1][count] = triple.p;
        closure->cells[2][count] = triple.o;
        closure->cells[3][count] =
            closure->n_started > 1 ? graphs->names[closure->n_started - 2] : NO_ID;
    }
    *rows = (Rows){count, G_N_ELEMENTS(closure->columns), closure->columns};
    return budget_check(task_budget(closure->task), error);
}

RhoResults *closure_results_new(const RhoReasoner *reasoner, RhoTriples triples, unsigned omit,
                                RhoTask *task, GError **error)
{
    if (!graphs_close_standalone(&reasoner->graphs, task, error))
        return NULL;
    Arena *arena = arena_new();
    ClosureScan *closure = ARENA_OWN(arena, ARENA_NEW(arena, ClosureScan, 1), closure_scan_clear);
    closure->graphs = &reasoner->graphs;
    closure->which = triples;
    closure->omit = omit;
    closure->vocabulary = reasoner->rules->vocabulary;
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
