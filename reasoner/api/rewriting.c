/* A rewritten query as text, to be run elsewhere. */
#include "engine/base/remedy.h"
#include "engine/syntax/print.h"
#include "engine/translate/translate.h"
#include "reasoner/api/local_only.h"
#include "reasoner/core/reasoner.h"
#include "reasoner/local/standalone.h"
#include "reasoner/remote/lowering.h"
#include "rewrite/sparql11/lower.h"

/* What FROM CONSTRUCT makes can add to a schema, so such a query walks the hierarchy. */
static bool has_schema(const RhoReasoner *reasoner, const Query *query)
{
    return rho_data_n_triples(reasoner->data) > 0 && !query->n_from_queries;
}

static void note_graph(Op *op, void *found)
{
    *(bool *)found |= op->kind == OP_GRAPH;
}

static size_t size_of(const Layer *layer)
{
    return layer ? layer->n_triples : 0;
}

/* Beyond a schema, the reasoner's data stands for what the store holds. */
static bool lower(const RhoReasoner *reasoner, Query *query, RhoTask *task, GError **error)
{
    if (reasoner->remote)
        return remote_lower(reasoner->remote, query, !ruleset_is_empty(reasoner->rules->set), task,
                            error);
    const Store *store = &reasoner->data->store;
    bool uses_named = query->n_from || query->n_from_named;
    query_walk(query, note_graph, &uses_named);
    if (uses_named && store->n_named)
        return error_with_remedies(
            error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_GIVE_SCHEMA | RHO_REMEDY_TO_NSPARQL,
            "each named graph has a schema of its own, and standard SPARQL can be "
            "specialised to only one; give only a schema, or rewrite to nSPARQL");
    KnownSchema known = {.terms = reasoner->graphs.terms};
    Lowering lowering = {reasoner->rules->regime};
    known.in_store =
        size_of(store->default_layer) > size_of(store->schema) && !lowering.regime->n_axioms;
    if (has_schema(reasoner, query)) {
        known.schema = entailed_schema(reasoner->graphs.default_graph, task, error);
        if (!known.schema)
            return false;
        lowering.default_schema = lowering.named_schema = &known;
    }
    return rewrite_to_sparql(query, &lowering, task_budget(task), error);
}

/* The query in standard SPARQL, with no regard to rules: its meaning on a closure is the same. */
static Query *translate(const RhoReasoner *reasoner, const RhoQuery *query, RhoTask *task,
                        GError **error)
{
    g_autoptr(Query) bound = reasoner_bind_query(reasoner, query, task, error);
    if (bound && query->dialect != RHO_DIALECT_SPARQL &&
        !translate_to_sparql(bound, print_pattern, error))
        return NULL;
    return g_steal_pointer(&bound);
}

static char *rewrite_for_store(const RhoReasoner *reasoner, const RhoQuery *query, RhoTask *task,
                               GError **error)
{
    g_autoptr(RhoTask) unlimited = task ? NULL : rho_task_new(0, 0);
    g_autoptr(Query) standard = translate(reasoner, query, task, error);
    if (!standard)
        return NULL;
    prefixes_merge(standard->prefixes, reasoner->prefixes);
    return lower(reasoner, standard, task ? task : unlimited, error)
               ? print_query(standard, DIALECT_SPARQL, error)
               : NULL;
}

char *rho_reasoner_rewrite(const RhoReasoner *reasoner, const RhoQuery *query, RhoDialect to,
                           RhoTask *task, GError **error)
{
    bool has_rules = !ruleset_is_empty(reasoner->rules->set);
    if (has_rules && to == RHO_DIALECT_SPARQL && !reasoner->rules->regime) {
        g_propagate_error(error, g_error_copy(reasoner->rules->rewrite_error));
        return NULL;
    }
    if (to == RHO_DIALECT_SPARQL && (has_rules || reasoner->data->store.schema))
        return rewrite_for_store(reasoner, query, task, error);
    g_autoptr(Query) bound = reasoner_bind_query(reasoner, query, task, error);
    if (!bound || !has_rules)
        return bound ? print_query(bound, dialect_of(to), error) : NULL;
    return reasoner_check_local(reasoner, "a rewriting into a path dialect", error)
               ? local_rewrite_to_paths(reasoner, bound, dialect_of(to), task, error)
               : NULL;
}
