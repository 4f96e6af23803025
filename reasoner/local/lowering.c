#include "reasoner/local/lowering.h"

#include "engine/base/remedy.h"
#include "engine/syntax/print.h"
#include "rewrite/known_equality.h"
#include "rewrite/sparql11/lower.h"

static void note_graph(Op *op, void *found)
{
    *(bool *)found |= op->kind == OP_GRAPH;
}

static size_t size_of(const Layer *layer)
{
    return layer ? layer->n_triples : 0;
}

bool local_lower(const RhoReasoner *reasoner, Query *query, RhoTask *task, GError **error)
{
    const Store *store = &reasoner->data->store;
    bool uses_named = query->n_from || query->n_from_named;
    query_walk(query, note_graph, &uses_named);
    if (uses_named && store->n_named)
        return error_with_remedies(
            error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_GIVE_SCHEMA | RHO_REMEDY_TO_NSPARQL,
            "each named graph has a schema of its own, and standard SPARQL can be "
            "specialised to only one; give only a schema, or rewrite to nSPARQL");
    /* What FROM CONSTRUCT makes can add to a schema, so such a query walks the hierarchy. */
    bool has_schema = data_n_triples(reasoner->data) && !query->n_from_queries;
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = has_schema ? entailed_asserted(reasoner->graphs.default_graph)
                                    : ARENA_OWN(arena, graph_new(NULL, NULL), graph_free);
    KnownSchema *known = known_schema_new(arena, reasoner->rules->set, reasoner->rules->vocabulary,
                                          graph, reasoner->graphs.terms, task_budget(task), error);
    if (!known)
        return false;
    known->in_store = !has_schema || size_of(store->default_layer) > size_of(store->schema);
    known = known_schema_merge(arena, known, task_budget(task), error);
    if (!known)
        return false;
    GraphSchema schema = {known, !has_schema && known_schema_is_read(known)};
    return rewrite_to_sparql(query, &(Lowering){schema, schema}, task_budget(task), error);
}

char *print_lowered(const RhoReasoner *reasoner, const Query *query, GError **error)
{
    g_autofree char *text = print_query(query, DIALECT_SPARQL, error);
    Congruence congruence;
    if (!text || !congruence_find(reasoner->rules->set, &congruence))
        return g_steal_pointer(&text);
    return g_strdup_printf("# Exact only if the store neither holds nor implies a triple of %s\n# "
                           "beyond those that this "
                           "query was made with.\n%s",
                           congruence.predicate, text);
}
