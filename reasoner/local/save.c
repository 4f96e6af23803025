#include "reasoner/local/save.h"

bool local_save(const RhoReasoner *reasoner, const char *path, RhoTask *task, GError **error)
{
    const Graphs *graphs = &reasoner->graphs;
    Store contents = reasoner->data->store;
    contents.rules = NULL;
    if (reasoner->strategy != RHO_STRATEGY_CLOSURE)
        return snapshot_write(path, &contents, task_budget(task), error);

    if (!graphs_close_standalone(graphs, task, error))
        return false;
    g_autofree char *fingerprint = ruleset_fingerprint(reasoner->rules->set);
    g_autofree const Layer **inferred = g_new(const Layer *, graphs->n_named + 1);
    for (size_t i = 0; i <= graphs->n_named; i++)
        inferred[i] = entailed_inferred(graphs_get(graphs, i));
    contents.rules = fingerprint;
    contents.closure_terms = graphs->terms;
    contents.default_inferred = inferred[0];
    contents.named_inferred = inferred + 1;
    return snapshot_write(path, &contents, task_budget(task), error);
}
