#include "reasoner/remote/remote.h"

#include "engine/base/arena.h"
#include "reasoner/remote/schemas.h"

static void remote_clear(Remote *remote)
{
    g_hash_table_unref(remote->schemas);
    g_hash_table_unref(remote->pending);
    g_mutex_clear(&remote->lock);
    g_cond_clear(&remote->fetched);
    store_schema_unref(remote->unreasoned);
    client_free(remote->client);
}

static bool holds_only_schema(const RhoData *data)
{
    const Layer *schema = data->store.schema;
    return !data->store.n_named && rho_data_n_triples(data) == (schema ? schema->n_triples : 0);
}

RhoReasoner *rho_reasoner_new_remote(const RhoEndpoint *endpoint, const RhoData *schema,
                                     const RhoRules *rules, RhoStrategy strategy, GError **error)
{
    if (schema && !holds_only_schema(schema)) {
        error_set(error, RHO_ERROR_USAGE, "a store can be given a schema, but no other data");
        return NULL;
    }
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(schema, rules, strategy, error);
    if (!reasoner)
        return NULL;
    Remote *remote =
        ARENA_OWN(reasoner->arena, ARENA_NEW(reasoner->arena, Remote, 1), remote_clear);
    reasoner->remote = remote;
    *remote = (Remote){reasoner, client_new(endpoint, error), regime_standard(0)};
    remote->schemas =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)store_schema_unref);
    remote->pending = g_hash_table_new(g_str_hash, g_str_equal);
    g_mutex_init(&remote->lock);
    g_cond_init(&remote->fetched);

    g_autoptr(RhoTask) task = rho_task_new(0, 0);
    if (remote->client)
        remote->unreasoned = schemas_given(remote, &remote->no_rules, task, error);
    return remote->unreasoned ? g_steal_pointer(&reasoner) : NULL;
}

bool remote_prepare(Remote *remote, RhoTask *task, GError **error)
{
    if (!remote->reasoner->rules->regime)
        return true;
    g_autoptr(RhoTask) unlimited = task ? NULL : rho_task_new(0, 0);
    g_autoptr(StoreSchema) schema =
        schemas_get(remote, &(Reading){0}, PART_DEFAULT, task ? task : unlimited, error);
    return schema != NULL;
}

/* The store may have been given another limit on rows, too. */
bool rho_reasoner_refresh(const RhoReasoner *reasoner, RhoTask *task, GError **error)
{
    Remote *remote = reasoner->remote;
    if (!remote)
        return true;
    remote->client->most_rows = 0;
    g_autoptr(RhoTask) unlimited = task ? NULL : rho_task_new(0, 0);
    return !reasoner->rules->regime || schemas_refresh(remote, task ? task : unlimited, error);
}
