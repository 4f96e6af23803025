#include "reasoner/remote/lowering.h"

#include "engine/base/remedy.h"
#include "reasoner/remote/equality.h"
#include "reasoner/remote/schema_cache.h"
#include "reasoner/remote/spellings.h"

static void note_typed_literal(Op *op, void *found)
{
    *(bool *)found |= spellings_may_vary(op->s.term) || spellings_may_vary(op->o.term);
}

/* Lowering looks constants up in the schema by term, which a store's own matching may not do. */
static bool check_literals(Query *query, const StoreSchema *schema, GError **error)
{
    bool in_both = false;
    if (schema->has_typed_literal)
        query_walk(query, note_typed_literal, &in_both);
    return !in_both ||
           error_set(error, RHO_ERROR_UNSUPPORTED,
                     "the query and the store's schema both have typed literals, which only the "
                     "store can match\nUse 'rhopath query'.");
}

static bool check_no_equality(const Remote *remote, const GraphsRead *graphs,
                              const GraphSchema *schemas, RhoTask *task, GError **error)
{
    bool possible = false;
    for (DatasetPart part = 0; part < N_PARTS && !possible; part++)
        if (!equality_probe(remote, graphs, part, schemas[part], &possible, task, error))
            return false;
    return !possible ||
           error_with_remedies(error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
                               "the store may hold or imply that two terms are the same, and one "
                               "query cannot replace them by one\nLeave out the rules of equality, "
                               "or run the query instead of printing it.");
}

bool remote_lower(Remote *remote, Query *query, bool reasoning, RhoTask *task, GError **error)
{
    const RhoEndpoint *endpoint = remote->client->endpoint;
    GraphsRead graphs = graphs_read_by(query);
    g_autoptr(Arena) arena = arena_new();
    GraphSchema known[N_PARTS];
    for (DatasetPart part = 0; part < N_PARTS; part++) {
        const StoreSchema *schema =
            !reasoning || !graphs.reads[part]
                ? remote->schema_without_rules
                : ARENA_OWN(arena, schema_cache_get(remote, &graphs, part, task, error),
                            store_schema_unref);
        if (!schema || !check_literals(query, schema, error))
            return false;
        if (part == PART_NAMED && !graphs.only_named && schema->n_fetched)
            return error_with_remedies(
                error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
                "the store's named graphs have schemas of their own, and one query can "
                "be specialised to only one\nName the graph, or run the query instead of printing "
                "it.");
        known[part] = (GraphSchema){schema->known, schema->left_in_store};
    }
    Lowering lowering = {
        .default_schema = known[PART_DEFAULT],
        .named_schema = known[PART_NAMED],
        .duplicates = endpoint->duplicates || query->n_from > 1,
        .own_literals = true,
        .max_values = endpoint->max_values,
    };
    return rewrite_to_sparql(query, &lowering, task_budget(task), error) &&
           check_no_equality(remote, &graphs, known, task, error);
}
