#include "reasoner/closure/closure.h"

#include "reasoner/closure/contradictions.h"
#include "reasoner/closure/gather.h"

/* Sets the closure's layer, unless the budget fails. */
static bool build_layer(Closure *closure, Fixpoint *fixpoint, const Dict *terms, GError **error)
{
    Budget *budget = fixpoint_facts(fixpoint)->budget;
    size_t count;
    Triple *triples = gather_triples(fixpoint_facts(fixpoint), terms, &count);
    fixpoint_forget(fixpoint);
    GError *failure = NULL;
    if (triples && !(closure->inferred = layer_new(triples, count, budget, &failure)))
        budget_fail(budget, failure);
    budget_release(budget, count * sizeof(Triple));
    return fixpoint_check(fixpoint, error);
}

Closure *closure_new(const ClosurePlan *plan, const Graph *graph, const ClosureOptions *options,
                     Budget *budget, GError **error)
{
    ClosureOptions chosen = options ? *options : (ClosureOptions){0};
    g_autoptr(Fixpoint) fixpoint = fixpoint_new(plan, graph, NO_ID, budget);
    const Facts *facts = fixpoint_facts(fixpoint);
    while (fixpoint_step(fixpoint))
        if (chosen.progress)
            chosen.progress(chosen.data, facts->round, facts->n_inferred);
    if (!fixpoint_check(fixpoint, error))
        return NULL;

    g_autoptr(Closure) closure = g_new0(Closure, 1);
    closure->n_rounds = facts->round;
    contradictions_collect(closure, fixpoint, plan, chosen.prefixes);
    return build_layer(closure, fixpoint, plan->terms, error) ? g_steal_pointer(&closure) : NULL;
}

void closure_free(Closure *closure)
{
    if (!closure)
        return;
    for (size_t i = 0; i < closure->n_contradictions; i++)
        g_strfreev(closure->contradictions[i].facts);
    g_free(closure->contradictions);
    layer_free(closure->inferred);
    g_free(closure);
}
