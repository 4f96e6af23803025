#include "reasoner/remote/lowering.h"

#include "engine/base/remedy.h"
#include "reasoner/remote/features.h"
#include "reasoner/remote/schema_cache.h"
#include "reasoner/remote/spellings.h"
#include "reasoner/remote/string_forms.h"

bool query_schemas_open(QuerySchemas *schemas, Remote *remote, const Query *query, bool reasoning,
                        RhoTask *task, GError **error)
{
    *schemas = (QuerySchemas){
        .remote = remote, .task = task, .reasoning = reasoning, .graphs = graphs_read_by(query)};
    for (DatasetPart part = 0; part < N_PARTS; part++) {
        schemas->parts[part] = reasoning && schemas->graphs.reads[part]
                                   ? schema_cache_get(remote, &schemas->graphs, part, task, error)
                                   : g_atomic_rc_box_acquire(remote->schema_without_rules);
        if (!schemas->parts[part])
            return false;
    }
    return true;
}

void query_schemas_clear(QuerySchemas *schemas)
{
    for (DatasetPart part = 0; part < N_PARTS; part++)
        g_clear_pointer(&schemas->parts[part], store_schema_unref);
}

bool query_schemas_check_uniform(const QuerySchemas *schemas, DatasetPart part, GError **error)
{
    return part != PART_NAMED || schemas->graphs.only_named || !schemas->parts[part]->n_fetched ||
           error_with_remedies(
               error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
               "the store's named graphs have schemas of their own, and one query can be "
               "specialised to only one\nName the graph, or run the query instead of printing it.");
}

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

static bool check_equalities(const StoreSchema *schema, GError **error)
{
    return !schema->why_equalities_unknown ||
           error_with_remedies(error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
                               "one query cannot allow for the terms that are the same in the "
                               "store, since %s\nLeave out the rules of equality, or run the query "
                               "instead of printing it.",
                               schema->why_equalities_unknown);
}

static bool lower(const QuerySchemas *schemas, Query *query, bool to_run, GError **error)
{
    const RhoEndpoint *endpoint = schemas->remote->client->endpoint;
    GraphsRead graphs = graphs_read_by(query);
    GraphSchema known[N_PARTS];
    for (DatasetPart part = 0; part < N_PARTS; part++) {
        const StoreSchema *schema =
            graphs.reads[part] ? schemas->parts[part] : schemas->remote->schema_without_rules;
        if (graphs.reads[part] && (!check_literals(query, schema, error) ||
                                   !query_schemas_check_uniform(schemas, part, error) ||
                                   !check_equalities(schema, error)))
            return false;
        known[part] = (GraphSchema){schema->known, schema->left_in_store};
    }
    Lowering lowering = {
        .default_schema = known[PART_DEFAULT],
        .named_schema = known[PART_NAMED],
        .duplicates = endpoint->duplicates || query->n_from > 1,
        .own_literals = true,
        .avoids_equation_paths = to_run,
        .lists_as_filters =
            !capability_is_likely(schemas->remote->client, CAPABILITY_JOINED_UNIONS),
        .has_triple_terms =
            to_run && capability_is_likely(schemas->remote->client, CAPABILITY_TRIPLE_TERMS),
        .max_values = endpoint->max_values,
    };
    return rewrite_to_sparql(query, &lowering, task_budget(schemas->task), error);
}

bool remote_lower(const QuerySchemas *schemas, Query *query, GError **error)
{
    return lower(schemas, query, false, error);
}

static bool refuse_if(const char *reason, GError **error)
{
    return !reason || error_set(error, RHO_ERROR_UNSUPPORTED, "%s", reason);
}

static bool require(const QuerySchemas *schemas, CapabilitySet needed, GError **error)
{
    const char *reason = NULL;
    return capabilities_check(schemas->remote->client, needed, &reason, schemas->task, error) &&
           refuse_if(reason, error);
}

/* Saves the lowering of a query that is ruled out anyway. A path is then the likelier reason. */
static bool require_before_lowering(const QuerySchemas *schemas, const Query *query, GError **error)
{
    CapabilitySet needed = features_of_query(query);
    const char *reason = NULL;
    if (!capabilities_check(schemas->remote->client, needed, &reason, schemas->task, error))
        return false;
    if (op_contains(query->root, OP_PATH))
        needed |= 1U << CAPABILITY_RECURSIVE_PATHS;
    return !reason || require(schemas, needed, error);
}

bool remote_lower_to_run(const QuerySchemas *schemas, const Query *original, Query *query,
                         GError **error)
{
    Client *client = schemas->remote->client;
    bool has_one_form = true;
    if (!refuse_if(features_check_functions(query, true), error) ||
        !require_before_lowering(schemas, original, error) ||
        (string_forms_depend_on_store(query) &&
         !capability_test(client, CAPABILITY_ONE_STRING_FORM, &has_one_form, schemas->task, error)))
        return false;
    if (!refuse_if(string_forms_prepare(query, !has_one_form), error) ||
        !lower(schemas, query, true, error) ||
        !refuse_if(features_check_functions(query, true), error) ||
        !require(schemas, features_of_lowered(original, query), error))
        return false;
    if (features_longest_values(query) > client->endpoint->max_values)
        return refuse_if("a VALUES block is too long for the store (see the setting max-values)",
                         error);
    string_forms_expand(query, !has_one_form);
    return true;
}
