#include "reasoner/core/reasoner.h"

#include "engine/base/remedy.h"
#include "reasoner/api/local_only.h"
#include "reasoner/local/answer.h"
#include "reasoner/local/closure_results.h"
#include "reasoner/local/save.h"
#include "reasoner/remote/answer.h"
#include "reasoner/remote/lifecycle.h"
#include "reasoner/remote/service.h"

RhoReasoner *rho_reasoner_new(const RhoData *data, const RhoRules *rules, RhoStrategy strategy,
                              GError **error)
{
    return reasoner_new(data, rules, strategy, error);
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
    if (schema && schema->union_default_graph) {
        error_set(error, RHO_ERROR_USAGE, "a union default graph needs loaded data, not a store");
        return NULL;
    }
    if (rules->applies_swrl && !rules->has_swrl) {
        error_with_remedies(error, RHO_ERROR_USAGE, RHO_REMEDY_GIVE_SCHEMA,
                            "SWRL rules are not read from a store; give them in a schema");
        return NULL;
    }
    strategy = strategy == RHO_STRATEGY_AUTO ? RHO_STRATEGY_REWRITE : strategy;
    g_autoptr(RhoReasoner) reasoner = reasoner_new(schema, rules, strategy, error);
    if (!reasoner)
        return NULL;
    reasoner->ignored_rules.swrl_in_store = rules->applies_swrl;
    reasoner->remote = remote_new(reasoner, endpoint, error);
    return reasoner->remote ? g_steal_pointer(&reasoner) : NULL;
}

void rho_reasoner_free(RhoReasoner *reasoner)
{
    reasoner_free(reasoner);
}

RhoStrategy rho_reasoner_strategy(const RhoReasoner *reasoner)
{
    return reasoner_strategy(reasoner);
}

bool rho_reasoner_prepare(const RhoReasoner *reasoner, RhoTask *task, GError **error)
{
    if (reasoner->remote)
        return remote_prepare(reasoner->remote, task, error);
    if (!stored_closure_check(reasoner->stored, &reasoner->graphs, task, error))
        return false;
    RhoStrategy strategy = reasoner_settle_strategy(reasoner, &reasoner->graphs, task, error);
    return strategy != RHO_STRATEGY_AUTO &&
           graphs_prepare(&reasoner->graphs, strategy, task, error);
}

uint64_t rho_reasoner_n_inferred(const RhoReasoner *reasoner)
{
    uint64_t count = entailed_n_added(reasoner->entailment->shared);
    for (size_t i = 0; i <= reasoner->graphs.n_named; i++)
        count += entailed_n_added(graphs_get(&reasoner->graphs, i));
    const UnionGraph *merged = once_peek(reasoner->union_graph);
    return count + (merged ? entailed_n_added(merged->graph) : 0);
}

bool rho_reasoner_refresh(const RhoReasoner *reasoner, RhoTask *task, GError **error)
{
    return !reasoner->remote || remote_refresh(reasoner->remote, task, error);
}

RhoResults *rho_reasoner_query(const RhoReasoner *reasoner, const RhoQuery *query,
                               const RhoQueryOptions *options, RhoTask *task, GError **error)
{
    static const RhoQueryOptions defaults = {0};
    options = options ? options : &defaults;
    Query *bound = reasoner_bind_query(reasoner, query, !options->no_reasoning, task, error);
    if (!bound)
        return NULL;
    if (!reasoner_generate_terms(reasoner, RHO_STRATEGY_AUTO, task, error)) {
        query_free(bound);
        return NULL;
    }
    if (!options->no_reasoning)
        ignored_rules_note(&reasoner->ignored_rules, task);
    if (reasoner->remote && !options->no_reasoning) /* Its graph is the schema that it was given. */
        axiom_notes_check(reasoner->axiom_notes, bound, &reasoner->graphs, task);
    if (reasoner->remote)
        return remote_answer(reasoner->remote, bound, query->dialect, options, task, error);
    if (!options->no_reasoning)
        stored_closure_note_unused(reasoner->stored, task);
    LocalRequest request = {
        .reasoner = reasoner,
        .strategy = RHO_STRATEGY_AUTO,
        .options = options,
        .services = &HTTP_SERVICES,
        .task = task,
        .notes_axioms = true,
    };
    return local_answer(&request, bound, query->dialect, error);
}

RhoResults *rho_reasoner_closure(const RhoReasoner *reasoner, RhoTriples triples, RhoTask *task,
                                 GError **error)
{
    return rho_reasoner_closure_without(reasoner, triples, 0, task, error);
}

RhoResults *rho_reasoner_closure_without(const RhoReasoner *reasoner, RhoTriples triples,
                                         unsigned omit, RhoTask *task, GError **error)
{
    if (!reasoner_check_local(reasoner, "a closure", error))
        return NULL;
    ignored_rules_note(&reasoner->ignored_rules, task);
    stored_closure_note_unused(reasoner->stored, task);
    if (!stored_closure_check(reasoner->stored, &reasoner->graphs, task, error))
        return NULL;
    return closure_results_new(reasoner, triples, omit, task, error);
}

bool rho_reasoner_save(const RhoReasoner *reasoner, const char *path, RhoTask *task, GError **error)
{
    return reasoner_check_local(reasoner, "a snapshot", error) &&
           stored_closure_check(reasoner->stored, &reasoner->graphs, task, error) &&
           local_save(reasoner, path, task, error);
}
