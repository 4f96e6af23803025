#include "reasoner/remote/lowering.h"

#include "engine/base/remedy.h"
#include "reasoner/remote/schema_cache.h"

bool remote_lower(Remote *remote, Query *query, bool reasoning, RhoTask *task, GError **error)
{
    const RhoEndpoint *endpoint = remote->client->endpoint;
    GraphsRead graphs = graphs_read_by(query);
    g_autoptr(Arena) arena = arena_new();
    const KnownSchema *known[N_PARTS] = {NULL};
    for (DatasetPart part = 0; part < N_PARTS; part++) {
        const StoreSchema *schema =
            !reasoning || !graphs.reads[part]
                ? remote->schema_without_rules
                : ARENA_OWN(arena, schema_cache_get(remote, &graphs, part, task, error),
                            store_schema_unref);
        if (!schema)
            return false;
        if (part == PART_NAMED && !graphs.only_named && schema->n_fetched)
            return error_with_remedies(
                error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
                "the store's named graphs have schemas of their own, and one query can "
                "be specialised to only one\nName the graph, or run the query instead of printing "
                "it.");
        known[part] = schema->left_in_store ? NULL : &schema->known;
    }
    for (DatasetPart part = 0; part < N_PARTS; part++)
        if (!graphs.reads[part])
            known[part] = known[part == PART_NAMED ? PART_DEFAULT : PART_NAMED];
    bool reads = graphs.reads[PART_DEFAULT] || graphs.reads[PART_NAMED];
    Lowering lowering = {
        .regime = reasoning && reads ? remote->reasoner->rules->regime : &remote->no_rules,
        .default_schema = known[PART_DEFAULT],
        .named_schema = known[PART_NAMED],
        .duplicates = endpoint->duplicates || query->n_from > 1,
        .max_values = endpoint->max_values,
    };
    return rewrite_to_sparql(query, &lowering, task_budget(task), error);
}
