#include "reasoner/core/graphs.h"

#include "rewrite/precompile.h"

EntailedGraph *graphs_find(const Graphs *graphs, Id name)
{
    size_t at = ids_lower_bound(graphs->names, 0, graphs->n_named, name);
    return at < graphs->n_named && graphs->names[at] == name ? graphs->named[at] : NULL;
}

bool graphs_insert(Graphs *graphs, const char *term, EntailedGraph *graph, Arena *arena,
                   Budget *budget, GError **error)
{
    Dict *terms = ARENA_OWN(arena, dict_new(graphs->terms), dict_free);
    Id name = dict_intern(terms, span_of(term), budget);
    if (!budget_check(budget, error))
        return false;
    size_t at = ids_lower_bound(graphs->names, 0, graphs->n_named, name);
    Id *names = ARENA_NEW(arena, Id, graphs->n_named + 1);
    EntailedGraph **named = ARENA_NEW(arena, EntailedGraph *, graphs->n_named + 1);
    for (size_t i = 0; i < graphs->n_named; i++) {
        names[i + (i >= at)] = graphs->names[i];
        named[i + (i >= at)] = graphs->named[i];
    }
    names[at] = name;
    named[at] = graph;
    graphs->terms = terms;
    graphs->n_named++;
    graphs->names = names;
    graphs->named = named;
    return true;
}

bool graphs_cover(Graphs *graphs, const Entailment *model, bool materialises, Arena *arena,
                  RhoTask *task, GError **error)
{
    size_t first = 0;
    while (first <= graphs->n_named && !entailed_is_uncovered(graphs_get(graphs, first)))
        first++;
    if (first > graphs->n_named)
        return true;
    Dict *terms = ARENA_OWN(arena, dict_new(graphs->terms), dict_free);
    Entailment *entailment = entailment_new(arena, model->rules, terms, model->prefixes, error);
    if (!entailment)
        return false;
    EntailedGraph **all = ARENA_NEW(arena, EntailedGraph *, graphs->n_named + 1);
    for (size_t i = 0; i <= graphs->n_named; i++) {
        all[i] = graphs_get(graphs, i);
        if (!entailed_is_uncovered(all[i]))
            continue;
        all[i] = entailed_new(arena, entailment, i ? graphs->names[i - 1] : NO_ID,
                              graph_new(entailed_asserted(all[i]), NULL));
        entailed_cover(all[i]);
    }
    graphs->terms = entailment->terms;
    graphs->default_graph = all[0];
    graphs->named = all + 1;
    return entailed_generate_terms(all[first], materialises, task, error);
}

static bool prepare_rewriting(EntailedGraph *graph, bool is_default, RhoTask *task, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    VirtualClosure *closure = entailed_virtual(graph, task, error);
    return closure &&
           precompile(closure, is_default, task_budget(task_or_unlimited(task, arena)), error);
}

bool graphs_prepare(const Graphs *graphs, RhoStrategy strategy, RhoTask *task, GError **error)
{
    for (size_t i = 0; i <= graphs->n_named; i++) {
        EntailedGraph *graph = graphs_get(graphs, i);
        if (strategy == RHO_STRATEGY_REWRITE ? !prepare_rewriting(graph, i == 0, task, error)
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

bool graphs_are_closed(const Graphs *graphs)
{
    for (size_t i = 0; i <= graphs->n_named; i++)
        if (!entailed_is_closed(graphs_get(graphs, i)))
            return false;
    return true;
}
