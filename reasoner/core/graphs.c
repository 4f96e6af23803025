#include "reasoner/core/graphs.h"

EntailedGraph *graphs_find(const Graphs *graphs, Id name)
{
    size_t at = ids_lower_bound(graphs->names, 0, graphs->n_named, name);
    return at < graphs->n_named && graphs->names[at] == name ? graphs->named[at] : NULL;
}

bool graphs_prepare(const Graphs *graphs, RhoStrategy strategy, RhoTask *task, GError **error)
{
    for (size_t i = 0; i <= graphs->n_named; i++) {
        EntailedGraph *graph = graphs_get(graphs, i);
        if (strategy == RHO_STRATEGY_REWRITE ? !entailed_schema(graph, task, error)
                                             : !entailed_closure(graph, task, error))
            return false;
    }
    return true;
}

bool graphs_close_standalone(const Graphs *graphs, RhoTask *task, GError **error)
{
    for (size_t i = 0; i <= graphs->n_named; i++)
        if (!entailed_standalone_closure(graphs_get(graphs, i), task, error))
            return false;
    return true;
}
