#include "reasoner/local/containment.h"

#include "engine/base/arena.h"
#include "engine/rdf/vocab.h"
#include "reasoner/local/container_axioms.h"
#include "rewrite/containment/contain.h"
#include "rewrite/containment/paths.h"

typedef struct {
    Arena *arena;
    const RhoRules *rules;
    Dict *terms;
    Budget *budget;
    ClosurePlan *plans[2]; /* By RuleChoice, each made on demand. */
} Closer;

static bool is_sure(const Clause *clause)
{
    g_autoptr(GHashTable) excluded = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (clause->atoms[i].path)
            path_collect_excluded(clause->atoms[i].path, excluded);
    return !clause->n_filters && !g_hash_table_size(excluded);
}

/* The one FILTER that a regime can have asks for constants, and so is sure. */
static const RuleSet *chosen_rules(const Closer *closer, RuleChoice choice)
{
    const RuleSet *all = closer->rules->set;
    if (choice == RULES_ALL || closer->rules->regime)
        return all;
    RuleSet *sure = arena_copy(closer->arena, all, sizeof *all);
    sure->clauses =
        ARENA_OWN(closer->arena, g_array_new(FALSE, FALSE, sizeof(Clause)), g_array_unref);
    for (size_t i = 0; i < all->clauses->len; i++)
        if (is_sure(ruleset_clause(all, i)))
            g_array_append_vals(sure->clauses, ruleset_clause(all, i), 1);
    return sure;
}

static Layer *infer(void *data, const Graph *graph, RuleChoice choice)
{
    Closer *closer = data;
    GError *error = NULL;
    ClosurePlan **plan = &closer->plans[choice];
    if (!*plan) {
        *plan =
            closure_plan_new(chosen_rules(closer, choice), closer->terms, closer->budget, &error);
        arena_defer(closer->arena, *plan, (GDestroyNotify)closure_plan_free);
    }
    g_autoptr(Closure) closure =
        *plan ? closure_new(*plan, graph, NULL, closer->budget, &error) : NULL;
    if (closure)
        return g_steal_pointer(&closure->inferred);
    budget_fail(closer->budget, error);
    return NULL;
}

/* Writes terms with prefixed names, and remembers which prefixes they need. */
typedef struct {
    Prefixes *prefixes;
    GString *declarations;
    bool *declared;
} Namer;

static void append_term(const Namer *namer, GString *out, const char *term)
{
    gssize used = prefixes_append_term(namer->prefixes, out, span_of(term));
    if (used < 0 || namer->declared[used])
        return;
    namer->declared[used] = true;
    g_string_append_printf(namer->declarations, "@prefix %s: <%s> .\n",
                           prefixes_name(namer->prefixes, (size_t)used),
                           prefixes_iri(namer->prefixes, (size_t)used));
}

static void describe(RhoContainment *containment, const Containment *found, const Query *left,
                     Prefixes *prefixes)
{
    if (!prefixes_get(prefixes, "new"))
        prefixes_set(prefixes, "new", COUNTEREXAMPLE_NS);
    g_autofree bool *declared = g_new0(bool, prefixes_count(prefixes));
    Namer namer = {prefixes, g_string_new(NULL), declared};
    g_autoptr(GString) triples = g_string_new(NULL);
    for (size_t i = 0; i < found->n_triples * 3; i++) {
        if (i % 3 == 1 && g_str_equal(found->triples[i], RDF("type")))
            g_string_append_c(triples, 'a');
        else
            append_term(&namer, triples, found->triples[i]);
        g_string_append(triples, i % 3 == 2 ? " .\n" : " ");
    }
    GString *row = g_string_new(NULL);
    for (size_t i = 0; i < left->n_columns; i++) {
        if (!found->row[i])
            continue;
        g_string_append_printf(row, "%s?%s = ", row->len ? ", " : "",
                               query_variable(left, left->columns[i])->name);
        append_term(&namer, row, found->row[i]);
    }
    containment->row = g_string_free(row, FALSE);
    containment->graph = g_string_free(g_string_append(namer.declarations, triples->str), FALSE);
}

RhoContainment *local_contains(const RhoReasoner *reasoner, const RhoQuery *left,
                               const RhoQuery *right, RhoTask *task, GError **error)
{
    static const RhoContained answers[] = {[CONTAINED] = RHO_CONTAINED_YES,
                                           [NOT_CONTAINED] = RHO_CONTAINED_NO,
                                           [CONTAINMENT_UNKNOWN] = RHO_CONTAINED_UNKNOWN};
    g_autoptr(Query) first = query_bind(left, reasoner->prefixes, error);
    g_autoptr(Query) second = first ? query_bind(right, reasoner->prefixes, error) : NULL;
    if (!second)
        return NULL;
    g_autoptr(GError) obstacle = NULL;
    if (!container_axioms_check_query(reasoner->rules, &reasoner->graphs, first, &obstacle) ||
        !container_axioms_check_query(reasoner->rules, &reasoner->graphs, second, &obstacle)) {
        RhoContainment unknown = {RHO_CONTAINED_UNKNOWN, g_strdup(obstacle->message)};
        return g_memdup2(&unknown, sizeof unknown);
    }
    g_autoptr(Dict) terms = dict_new(reasoner->graphs.terms);
    g_autoptr(Arena) arena = arena_new();
    Closer closer = {arena, reasoner->rules, terms, task_budget(task_or_unlimited(task, arena))};
    Theory theory = {terms,
                     entailed_asserted(reasoner->graphs.default_graph),
                     reasoner->rules->regime,
                     infer,
                     &closer,
                     closer.budget};
    Containment found;
    if (!containment_decide(first, second, &theory, arena, &found, error))
        return NULL;

    RhoContainment *containment = g_new0(RhoContainment, 1);
    containment->answer = answers[found.answer];
    containment->reason = g_strdup(found.reason);
    if (found.answer == NOT_CONTAINED) {
        g_autoptr(Prefixes) prefixes = prefixes_new();
        prefixes_merge(prefixes, first->prefixes);
        prefixes_merge(prefixes, second->prefixes);
        prefixes_merge(prefixes, reasoner->prefixes);
        describe(containment, &found, first, prefixes);
    }
    return containment;
}
