#include "reasoner/remote/graph_aliases.h"

#include "engine/base/remedy.h"
#include "engine/syntax/parse.h"
#include "reasoner/core/graph_alias.h"
#include "reasoner/core/graphs_read.h"

#include <string.h>

enum {
    MAX_LISTED_GRAPHS = 1000
};

static void find_default_alias(Op *op, void *found)
{
    *(bool *)found |= op->kind == OP_GRAPH && graph_alias(op->name.term) == ALIAS_DEFAULT;
}

static void find_nested_default_alias(Op *op, void *found)
{
    if (op->kind == OP_GRAPH && graph_alias(op->name.term) != ALIAS_DEFAULT)
        op_walk(op->inputs[0], find_default_alias, found);
}

typedef struct {
    Arena *arena;
    GraphAlias alias;
} Unwrapping;

static void unwrap(Op *op, void *data)
{
    const Unwrapping *unwrapping = data;
    if (op->kind == OP_GRAPH && graph_alias(op->name.term) == unwrapping->alias)
        *op = *op_new(unwrapping->arena, OP_JOIN, op->inputs, 1);
}

static void drop_default_aliases(Query *query)
{
    if (graph_alias_is_whole_dataset(query->from, query->n_from, query->n_from_named))
        query->n_from = 0;
    bool nested = false;
    query_walk(query, find_nested_default_alias, &nested);
    if (!nested)
        query_walk(query, unwrap, &(Unwrapping){query->arena, ALIAS_DEFAULT});
}

/* Makes the union the default graph of a query that reads no other graph. */
static void move_union_to_from(Query *query, const RhoEndpoint *endpoint)
{
    GraphsRead read = graphs_read_by(query);
    if (read.reads[PART_DEFAULT] || graph_alias(read.only_named) != ALIAS_UNION ||
        query->n_from_queries || (query->n_from && !query->n_from_named) || *endpoint->dataset)
        return;
    if (query->n_from_named) {
        query->from = query->from_named;
        query->n_from = query->n_from_named;
        query->n_from_named = 0;
    } else {
        query->from = ARENA_NEW(query->arena, const char *, 1);
        query->from[0] = read.only_named;
        query->n_from = 1;
    }
    query_walk(query, unwrap, &(Unwrapping){query->arena, ALIAS_UNION});
}

/* Parses a query and asks the store for its number of rows. */
static Query *count_rows(const char *text, Client *client, RhoTask *task, size_t *count,
                         GError **error)
{
    Source source = {"<graphs>", text, strlen(text)};
    g_autoptr(Query) query = parse_query(&source, &(ParseOptions){0}, error);
    return query && paging_count_rows(&(RemoteQuery){client, query, task}, count, error)
               ? g_steal_pointer(&query)
               : NULL;
}

/* A named graph must be found through a variable, since that is how its triples are fetched. */
static bool ask_if_known(const char *alias, bool as_named, Client *client, RhoTask *task,
                         bool *known, GError **error)
{
    g_autofree char *text =
        as_named
            ? g_strdup_printf("SELECT ?s { VALUES ?g { %s } GRAPH ?g { ?s ?p ?o } } LIMIT 1", alias)
            : g_strdup_printf("SELECT ?s { GRAPH %s { ?s ?p ?o } } LIMIT 1", alias);
    size_t count = 0;
    g_autoptr(Query) query = count_rows(text, client, task, &count, error);
    *known = count > 0;
    return query != NULL;
}

/* Adds each of the store's named graphs to the query's FROM clauses. */
static bool add_all_graphs(Query *query, Client *client, RhoTask *task, GError **error)
{
    size_t count = 0;
    g_autoptr(Query) listing =
        count_rows("SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }", client, task, &count, error);
    if (!listing)
        return false;
    if (count > MAX_LISTED_GRAPHS)
        return error_with_remedies(error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_LOAD_DUMP,
                                   "the store has no union graph, and its %zu graphs are too many "
                                   "to list in FROM; name those that matter, or load a dump",
                                   count);
    Dict *terms = ARENA_OWN(listing->arena, dict_new(NULL), dict_free);
    g_auto(ReplyTable) rows = table_for(listing, terms, listing->arena, task_budget(task));
    if (!paging_fetch_distinct(&(RemoteQuery){client, listing, task}, count, &rows, error))
        return false;
    const char **from = ARENA_NEW(query->arena, const char *, query->n_from + rows.n_rows);
    memcpy(from, query->from, query->n_from * sizeof *from);
    query->from = from;
    for (size_t i = 0; i < rows.n_rows; i++) {
        Id name = rows.cells.ids[i];
        if (!name || dict_kind(terms, name) != TERM_IRI)
            return error_set(error, RHO_ERROR_UNSUPPORTED,
                             "the store has no union graph, and has a graph that FROM cannot name");
        from[query->n_from++] = arena_strdup(query->arena, dict_text(terms, name).data);
    }
    return true;
}

static bool refuse(const char *alias, GError **error)
{
    return error_with_remedies(
        error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_LOAD_DUMP,
        "the store has no graph %s, and standard SPARQL cannot express this use of it; make it the "
        "only graph of the dataset, or load a dump",
        alias);
}

static void add_aliases(GPtrArray *aliases, const char *const *terms, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (graph_alias(terms[i]) &&
            !g_ptr_array_find_with_equal_func(aliases, terms[i], g_str_equal, NULL))
            g_ptr_array_add(aliases, (char *)terms[i]);
}

static bool is_from_named(const Query *query, const char *term)
{
    for (size_t i = 0; i < query->n_from_named; i++)
        if (g_str_equal(query->from_named[i], term))
            return true;
    return false;
}

bool graph_aliases_resolve(Query *query, Client *client, RhoTask *task, GError **error)
{
    drop_default_aliases(query);
    move_union_to_from(query, client->endpoint);

    g_autoptr(GPtrArray) aliases = graph_aliases_in_patterns(query);
    bool has_dataset = query->n_from || query->n_from_named || *client->endpoint->dataset;
    size_t n_in_patterns = aliases->len;
    add_aliases(aliases, query->from_named, query->n_from_named);
    size_t n_named = aliases->len; /* The rest occur only in FROM. */
    add_aliases(aliases, query->from, query->n_from);
    for (size_t i = 0; i < aliases->len; i++) {
        const char *alias = aliases->pdata[i];
        bool known = false;
        /* A store's own alias may not follow the dataset of the query. */
        if (i < n_in_patterns && has_dataset && !is_from_named(query, alias))
            return refuse(alias, error);
        if (!ask_if_known(alias, i < n_named, client, task, &known, error))
            return false;
        if (!known && (i < n_named || graph_alias(alias) != ALIAS_UNION))
            return refuse(alias, error);
        /* The alias stays, as an empty graph: with no FROM at all the store would use its default.
         */
        if (!known && !add_all_graphs(query, client, task, error))
            return false;
    }
    return true;
}
