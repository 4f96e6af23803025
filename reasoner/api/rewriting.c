/* A rewritten query as text, to be run elsewhere. */
#include "engine/syntax/print.h"
#include "engine/translate/translate.h"
#include "reasoner/api/local_only.h"
#include "reasoner/core/reasoner.h"
#include "reasoner/local/lowering.h"
#include "reasoner/local/standalone.h"
#include "reasoner/remote/lowering.h"

static bool lower(const RhoReasoner *reasoner, Query *query, RhoTask *task, GError **error)
{
    bool reasoning = !ruleset_is_empty(reasoner->rules->set);
    if (!reasoner->remote)
        return local_lower(reasoner, query, task, error);
    g_auto(QuerySchemas) schemas = {0};
    return query_schemas_open(&schemas, reasoner->remote, query, reasoning, task, error) &&
           remote_lower(&schemas, query, error);
}

/* The query in standard SPARQL, with no regard to rules: its meaning on a closure is the same. */
static Query *translate(const RhoReasoner *reasoner, const RhoQuery *query, RhoTask *task,
                        GError **error)
{
    g_autoptr(Query) bound = reasoner_bind_query(reasoner, query, true, task, error);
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
               ? print_lowered(reasoner, standard, error)
               : NULL;
}

char *rho_reasoner_rewrite(const RhoReasoner *reasoner, const RhoQuery *query, RhoDialect to,
                           RhoTask *task, GError **error)
{
    if (!reasoner_generate_terms(reasoner, RHO_STRATEGY_REWRITE, task, error))
        return NULL;
    ignored_rules_note(&reasoner->ignored_rules, task);
    bool has_rules = !ruleset_is_empty(reasoner->rules->set);
    if (to == RHO_DIALECT_SPARQL && (has_rules || reasoner->data->store.schema))
        return rewrite_for_store(reasoner, query, task, error);
    g_autoptr(Query) bound = reasoner_bind_query(reasoner, query, true, task, error);
    if (!bound || !has_rules)
        return bound ? print_query(bound, dialect_of(to), error) : NULL;
    return reasoner_check_local(reasoner, "a rewriting into a path dialect", error)
               ? local_rewrite_to_paths(reasoner, bound, dialect_of(to), task, error)
               : NULL;
}
