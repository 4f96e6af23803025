#include "rules/datalog/closure.h"

#include "rules/datalog/contradictions.h"
#include "rules/datalog/export.h"
#include "rules/datalog/merge_terms.h"

/* Sets the closure's layer, unless the budget fails. */
static bool build_layer(Closure *closure, Fixpoint *fixpoint, const Dict *terms, GError **error)
{
    Budget *budget = fixpoint_facts(fixpoint)->budget;
    size_t count;
    Triple *triples = export_triples(fixpoint_facts(fixpoint), terms, &count);
    fixpoint_release_facts(fixpoint);
    GError *failure = NULL;
    if (triples && !(closure->inferred = layer_new(triples, count, budget, &failure)))
        budget_fail(budget, failure);
    budget_release(budget, count * sizeof(Triple));
    return fixpoint_check(fixpoint, error);
}

static void append_non_rdf(const DerivedRelation *relation, const Dict *terms, IdVec *triples)
{
    bool may_be_rdf =
        relation->table == TABLE_GRAPH && dict_kind(terms, relation->predicate) == TERM_IRI;
    for (size_t i = 0; i < relation->runs.count; i++) {
        const PairVec *pairs = &relation->runs.items[i].by_object;
        for (size_t k = 0; k < pairs->count; k++) {
            Pair pair = pairs->items[k];
            if (!may_be_rdf || dict_kind(terms, pair.minor) == TERM_LITERAL)
                idvec_append(triples, (Id[]){pair.minor, relation->predicate, pair.major}, 3);
        }
    }
}

/* Keeps the derived facts that are not RDF triples: generalised triples (a literal subject, or a
 * predicate that is no IRI), and the facts of the other tables. */
static void build_tables(Closure *closure, const Facts *facts, const Dict *terms)
{
    closure->n_layers = facts->graph->n_layers;
    closure->n_tables = facts->n_tables;
    closure->tables = g_new0(Layer *, facts->n_tables);
    for (uint32_t table = 0; table < facts->n_tables && budget_ok(facts->budget); table++) {
        g_auto(IdVec) triples = {.budget = facts->budget};
        const IdVec *predicates = &facts->predicates[table].all;
        for (size_t i = 0; i < predicates->count; i++) {
            const DerivedRelation *relation = facts_relation(facts, table, predicates->ids[i]);
            if (relation)
                append_non_rdf(relation, terms, &triples);
        }
        GError *failure = NULL;
        if (triples.count)
            closure->tables[table] = layer_new(g_memdup2(triples.ids, triples.count * sizeof(Id)),
                                               triples.count / 3, facts->budget, &failure);
        if (failure)
            budget_fail(facts->budget, failure);
    }
}

Closure *closure_new(const ClosurePlan *plan, const Graph *graph, const ClosureOptions *options,
                     Budget *budget, GError **error)
{
    ClosureOptions chosen = options ? *options : (ClosureOptions){0};
    plan = chosen.merges_terms ? plan_over_representatives(plan) : plan;
    g_autoptr(Fixpoint) fixpoint = fixpoint_new(plan, graph, chosen.base, NO_ID, budget);
    const Facts *facts = fixpoint_facts(fixpoint);
    const Equality *known = chosen.base ? chosen.base->equality : NULL;
    g_autoptr(TermClasses) classes = plan->equality ? term_classes_new(plan, known, budget) : NULL;
    merge_terms(fixpoint, plan, classes);
    while (fixpoint_step(fixpoint)) {
        merge_terms(fixpoint, plan, classes);
        if (chosen.progress)
            chosen.progress(chosen.data, facts->round, facts->n_inferred);
    }
    if (!fixpoint_check(fixpoint, error))
        return NULL;

    g_autoptr(Closure) closure = g_new0(Closure, 1);
    closure->n_rounds = facts->round;
    closure->equality = term_classes_freeze(classes);
    contradictions_collect(closure, fixpoint, plan, closure->equality ? closure->equality : known,
                           chosen.prefixes);
    if (chosen.makes_base)
        build_tables(closure, facts, plan->terms);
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
    equality_free(closure->equality);
    for (size_t i = 0; i < closure->n_tables; i++)
        layer_free(closure->tables[i]);
    g_free(closure->tables);
    g_free(closure);
}
