#include "reasoner/remote/lifecycle.h"

#include "engine/base/arena.h"
#include "reasoner/remote/cardinalities.h"
#include "reasoner/remote/schema_cache.h"

static void remote_clear(Remote *remote)
{
    schema_cache_free(remote->schemas);
    store_schema_unref(remote->schema_without_rules);
    client_free(remote->client);
}

Remote *remote_new(const RhoReasoner *reasoner, const RhoEndpoint *endpoint, GError **error)
{
    Remote *remote =
        ARENA_OWN(reasoner->arena, ARENA_NEW(reasoner->arena, Remote, 1), remote_clear);
    *remote = (Remote){
        .reasoner = reasoner,
        .client = client_new(endpoint, error),
        .no_rules = ARENA_OWN(reasoner->arena, ruleset_new(), ruleset_free),
        .schemas = schema_cache_new(),
        .cardinalities = cardinalities_new(reasoner->arena),
    };

    g_autoptr(Arena) scratch = arena_new();
    g_auto(SchemaTriples) none =
        schema_triples_start(task_budget(task_or_unlimited(NULL, scratch)));
    if (remote->client)
        remote->schema_without_rules =
            store_schema_new(remote, remote->no_rules, &none, false, error);
    return remote->schema_without_rules ? remote : NULL;
}

bool remote_prepare(Remote *remote, RhoTask *task, GError **error)
{
    if (ruleset_is_empty(remote->reasoner->rules->set))
        return true;
    g_autoptr(Arena) scratch = arena_new();
    g_autoptr(StoreSchema) schema = schema_cache_get(remote, &(GraphsRead){0}, PART_DEFAULT,
                                                     task_or_unlimited(task, scratch), error);
    return schema != NULL;
}

bool remote_refresh(Remote *remote, RhoTask *task, GError **error)
{
    remote->client->most_rows = 0; /* The store's row limit may have changed too. */
    cardinalities_forget(remote->cardinalities);
    g_autoptr(Arena) scratch = arena_new();
    return ruleset_is_empty(remote->reasoner->rules->set) ||
           schema_cache_refresh(remote, task_or_unlimited(task, scratch), error);
}
