#include "reasoner/remote/dataset.h"

#include "engine/base/remedy.h"
#include "engine/rdf/iri.h"
#include "reasoner/core/graph_alias.h"
#include "reasoner/remote/graph_aliases.h"

typedef struct {
    const Query *query;
    const RhoEndpoint *endpoint;
} DatasetSpec;

static bool take_graphs(Arena *arena, const GPtrArray *given, size_t *count, const char ***terms,
                        GError **error)
{
    *count = given->len;
    *terms = ARENA_NEW(arena, const char *, given->len);
    for (guint i = 0; i < given->len; i++) {
        (*terms)[i] = arena_strdup(arena, given->pdata[i]);
        Span iri = {(*terms)[i] + 1, strlen((*terms)[i]) - 2};
        if (!iri_is_absolute(iri) || !iri_is_writable(iri))
            return error_set(error, RHO_ERROR_INPUT, "a graph's name must be an absolute IRI");
    }
    return true;
}

/* Whether it, or a query in its FROM CONSTRUCT, has a FROM or FROM NAMED graph. That would take
 * several requests, and blank nodes cannot be matched between them. */
static bool names_graphs(const Query *query)
{
    bool found = query->n_from || query->n_from_named;
    for (size_t i = 0; i < query->n_from_queries; i++)
        found |= names_graphs(query->from_queries[i]);
    return found;
}

/* Empties a GRAPH that the dataset rules out. Virtuoso would give it a solution with no bindings,
 * or after FROM without FROM NAMED, let a variable range over all of its graphs. */
static void drop_absent_graph(Op *op, void *data)
{
    const DatasetSpec *spec = data;
    const Query *query = spec->query;
    const RhoEndpoint *endpoint = spec->endpoint;
    if (op->kind != OP_GRAPH)
        return;
    const char *name = op->name.term;
    bool present = !query->n_from && !query->n_from_named;
    for (size_t i = 0; i < query->n_from_named; i++)
        present |= !name || g_str_equal(name, query->from_named[i]);
    if (*endpoint->dataset)
        present = !name ||
                  g_ptr_array_find_with_equal_func(endpoint->named_graphs, name, g_str_equal, NULL);
    if (!present)
        *op = *op_new(query->arena, OP_UNION, NULL, 0);
}

bool remote_dataset_apply(Query *query, const RhoQueryOptions *options, Client *client,
                          RhoTask *task, Arena *arena, GError **error)
{
    bool overridden =
        options->has_dataset &&
        !graph_alias_is_whole_dataset((const char *const *)options->default_graphs->pdata,
                                      options->default_graphs->len, options->named_graphs->len);
    if (overridden)
        query->n_from_queries = 0;
    if (query->n_from_queries && names_graphs(query)) {
        error_with_remedies(
            error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_LOAD_DUMP,
            "on a store, a query with FROM CONSTRUCT cannot name graphs with FROM as well\n"
            "Read them with GRAPH in an inner query, or load a dump.");
        return false;
    }
    if (overridden &&
        (!take_graphs(arena, options->default_graphs, &query->n_from, &query->from, error) ||
         !take_graphs(arena, options->named_graphs, &query->n_from_named, &query->from_named,
                      error)))
        return false;
    if (!graph_aliases_resolve(query, client, task, error))
        return false;
    query_walk(query, drop_absent_graph, &(DatasetSpec){query, client->endpoint});
    return true;
}
