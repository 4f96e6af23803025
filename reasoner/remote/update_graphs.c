#include "reasoner/remote/update_graphs.h"

#include "reasoner/core/graph_alias.h"
#include "reasoner/core/graphs_read.h"

/* Resolves a graph that is written or copied. NULL is the default graph, before and after. */
static bool resolve_graph(const char **graph, const RhoEndpoint *endpoint, GError **error)
{
    GraphAlias alias = graph_alias(*graph);
    if (alias == ALIAS_UNION)
        return error_set(error, RHO_ERROR_UNSUPPORTED, "%s is read-only; name one graph", *graph);
    if (*graph && !alias)
        return true;
    const GPtrArray *defaults = endpoint->default_graphs;
    *graph = defaults->len ? defaults->pdata[0] : NULL;
    return !*endpoint->dataset || defaults->len == 1 ||
           error_set(error, RHO_ERROR_UNSUPPORTED,
                     "the dataset in the endpoint's URL has no single default graph to change; "
                     "name a graph");
}

static bool resolve_quads(QuadTemplate list, const char *with, const RhoEndpoint *endpoint,
                          GError **error)
{
    for (TemplateQuad *quad = list.quads; quad < list.quads + list.count; quad++) {
        if (quad->has_graph && !quad->graph.term)
            continue;
        const char *graph = quad->has_graph ? quad->graph.term : with;
        if (!resolve_graph(&graph, endpoint, error))
            return false;
        quad->has_graph = graph != NULL;
        quad->graph.term = graph;
    }
    return true;
}

/* WITH sets the default graph of a WHERE that has no USING, and leaves the named graphs visible
 * (SPARQL 1.1 Update, section 3.1.3). USING alone would hide them. */
static void apply_with(Query *where, const char *with)
{
    if (!with || where->n_from || where->n_from_named || graph_alias(with) == ALIAS_DEFAULT)
        return;
    if (graphs_read_by(where).reads[PART_NAMED]) {
        where->root = op_new(where->arena, OP_GRAPH, &where->root, 1);
        where->root->name.term = with;
    } else {
        where->from = arena_copy(where->arena, &with, sizeof with);
        where->n_from = 1;
    }
}

static bool is_url_default(const char *graph, const RhoEndpoint *endpoint)
{
    const GPtrArray *defaults = endpoint->default_graphs;
    return graph && defaults->len == 1 && g_str_equal(graph, defaults->pdata[0]);
}

/* The URL's dataset overrides a query's own, and the schema is fetched from it. To override an
 * update's would change other triples than its author meant. */
static bool resolve_where(UpdateOperation *operation, const RhoEndpoint *endpoint, GError **error)
{
    Query *where = operation->query;
    bool has_own =
        where->n_from_named || where->n_from > 1 ||
        (where->n_from ? !is_url_default(where->from[0], endpoint)
                       : operation->with && graph_alias(operation->with) != ALIAS_DEFAULT &&
                             !is_url_default(operation->with, endpoint));
    if (!*endpoint->dataset)
        apply_with(where, operation->with);
    else if (has_own)
        return error_set(error, RHO_ERROR_UNSUPPORTED,
                         "the endpoint's URL sets the dataset, so USING and WITH cannot name "
                         "another");
    return true;
}

bool update_graphs_resolve(UpdateOperation *operation, const RhoEndpoint *endpoint, GError **error)
{
    if (operation->scope != GRAPHS_ONE)
        return !*endpoint->dataset ||
               error_set(error, RHO_ERROR_UNSUPPORTED,
                         "ALL and NAMED would reach graphs outside the dataset in the endpoint's "
                         "URL; name each graph");
    if (operation->kind <= UPDATE_COPY)
        return resolve_graph(&operation->target, endpoint, error) &&
               (operation->kind < UPDATE_ADD || resolve_graph(&operation->source, endpoint, error));
    bool resolved = resolve_quads(operation->deleted, operation->with, endpoint, error) &&
                    resolve_quads(operation->inserted, operation->with, endpoint, error) &&
                    (operation->kind != UPDATE_MODIFY || resolve_where(operation, endpoint, error));
    operation->with = NULL;
    return resolved;
}

void update_graphs_use_url(Query *where, const RhoEndpoint *endpoint)
{
    if (!*endpoint->dataset)
        return;
    where->n_from = endpoint->default_graphs->len;
    where->from = (const char **)endpoint->default_graphs->pdata;
    where->n_from_named = endpoint->named_graphs->len;
    where->from_named = (const char **)endpoint->named_graphs->pdata;
}
