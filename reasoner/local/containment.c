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
    const Graph *schema;
    ClosurePlan *plans[2];       /* By RuleChoice, each made on demand. */
    VirtualClosure *closures[2]; /* Of the schema, likewise. */
} Chase;

static bool is_generic(const Clause *clause)
{
    g_autoptr(GHashTable) excluded = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (clause->atoms[i].path)
            path_collect_excluded(clause->atoms[i].path, excluded);
    return !clause->n_filters && !g_hash_table_size(excluded);
}

/* A generic rule has no FILTER or negated property set, so it still applies when a term is replaced
 * by another. The FILTER in the container axioms of RDFS only tests for constants, so a set with
 * no other needs no exclusion. */
static const RuleSet *chosen_rules(const Chase *chase, RuleChoice choice)
{
    const RuleSet *all = chase->rules->set;
    if (choice == RULES_ALL)
        return all;
    RuleSet *generic = arena_copy(chase->arena, all, sizeof *all);
    generic->clauses =
        ARENA_OWN(chase->arena, g_array_new(FALSE, FALSE, sizeof(Clause)), g_array_unref);
    for (size_t i = 0; i < all->clauses->len; i++)
        if (is_generic(ruleset_clause(all, i)))
            g_array_append_vals(generic->clauses, ruleset_clause(all, i), 1);
    size_t n_excluded = all->clauses->len - generic->clauses->len;
    return n_excluded &&
                   n_excluded > recognise_count_container_axioms(all, chase->rules->vocabulary)
               ? generic
               : all;
}

static const ClosurePlan *plan_for(Chase *chase, RuleChoice choice)
{
    GError *error = NULL;
    if (!chase->plans[choice])
        chase->plans[choice] = ARENA_OWN(
            chase->arena,
            closure_plan_new(chosen_rules(chase, choice), chase->terms, chase->budget, &error),
            closure_plan_free);
    if (error)
        budget_fail(chase->budget, error);
    return chase->plans[choice];
}

static Layer *infer(void *data, const Graph *graph, RuleChoice choice)
{
    Chase *chase = data;
    GError *error = NULL;
    const ClosurePlan *plan = plan_for(chase, choice);
    g_autoptr(Closure) closure =
        plan ? closure_new(plan, graph, NULL, chase->budget, &error) : NULL;
    if (error)
        budget_fail(chase->budget, error);
    return closure ? g_steal_pointer(&closure->inferred) : NULL;
}

static VirtualClosure *schema_closure(void *data, RuleChoice choice)
{
    Chase *chase = data;
    const ClosurePlan *plan = plan_for(chase, choice);
    if (!plan || chase->closures[choice])
        return chase->closures[choice];
    Id type = dict_find(chase->terms, span_of(chase->rules->vocabulary[VOCAB_TYPE]));
    const SplitProgram *split =
        split_program_new(chase->arena, rule_program_new(chase->arena, plan), type);
    return chase->closures[choice] = ARENA_OWN(
               chase->arena,
               virtual_closure_new(split, chase->schema, chase->terms, NULL, chase->budget, NULL),
               virtual_closure_free);
}

/* Writes terms with prefixed names, and remembers which prefixes they need. */
typedef struct {
    Prefixes *prefixes;
    GString *declarations;
    bool *declared;
} TermWriter;

static void append_term(const TermWriter *writer, GString *out, const char *term)
{
    gssize used = prefixes_append_term(writer->prefixes, out, span_of(term));
    if (used < 0 || writer->declared[used])
        return;
    writer->declared[used] = true;
    g_string_append_printf(writer->declarations, "@prefix %s: <%s> .\n",
                           prefixes_name(writer->prefixes, (size_t)used),
                           prefixes_iri(writer->prefixes, (size_t)used));
}

static void describe(RhoContainment *containment, const Containment *found, const Query *left,
                     Prefixes *prefixes)
{
    if (!prefixes_get(prefixes, "new"))
        prefixes_set(prefixes, "new", COUNTEREXAMPLE_NS);
    g_autofree bool *declared = g_new0(bool, prefixes_count(prefixes));
    TermWriter writer = {prefixes, g_string_new(NULL), declared};
    g_autoptr(GString) triples = g_string_new(NULL);
    for (size_t i = 0; i < found->n_triples * 3; i++) {
        if (i % 3 == 1 && g_str_equal(found->triples[i], RDF("type")))
            g_string_append_c(triples, 'a');
        else
            append_term(&writer, triples, found->triples[i]);
        g_string_append(triples, i % 3 == 2 ? " .\n" : " ");
    }
    GString *row = g_string_new(NULL);
    for (size_t i = 0; i < left->n_columns; i++) {
        if (!found->row[i])
            continue;
        g_string_append_printf(row, "%s?%s = ", row->len ? ", " : "",
                               query_variable(left, left->columns[i])->name);
        append_term(&writer, row, found->row[i]);
    }
    containment->row = g_string_free(row, FALSE);
    containment->graph = g_string_free(g_string_append(writer.declarations, triples->str), FALSE);
}

/* The chase closes one canonical database for all graphs, which only Horn clauses allow. */
static bool check_horn(const RuleSet *set, GError **error)
{
    const Clause *clause = ruleset_find_steps(set);
    return !clause || error_set(error, RHO_ERROR_UNSUPPORTED,
                                "the rule `%s` (%s) computes a term or is not monotone, and "
                                "containment is decided only under Datalog rules",
                                clause->rule, clause->place);
}

RhoContainment *local_contains(const RhoReasoner *reasoner, const RhoQuery *left,
                               const RhoQuery *right, RhoTask *task, GError **error)
{
    static const RhoContained answers[] = {[CONTAINED] = RHO_CONTAINED_YES,
                                           [NOT_CONTAINED] = RHO_CONTAINED_NO,
                                           [CONTAINMENT_UNKNOWN] = RHO_CONTAINED_UNKNOWN};
    g_autoptr(Query) first = reasoner_bind_query(reasoner, left, true, NULL, error);
    g_autoptr(Query) second =
        first ? reasoner_bind_query(reasoner, right, true, NULL, error) : NULL;
    if (!second)
        return NULL;
    g_autoptr(GError) refusal = NULL;
    if (!check_horn(reasoner->rules->set, &refusal) ||
        !container_axioms_check_query(reasoner->rules, &reasoner->graphs, first, &refusal) ||
        !container_axioms_check_query(reasoner->rules, &reasoner->graphs, second, &refusal)) {
        RhoContainment unknown = {RHO_CONTAINED_UNKNOWN, g_strdup(refusal->message)};
        return g_memdup2(&unknown, sizeof unknown);
    }
    g_autoptr(Dict) terms = dict_new(reasoner->graphs.terms);
    g_autoptr(Arena) arena = arena_new();
    Chase chase = {
        .arena = arena,
        .rules = reasoner->rules,
        .terms = terms,
        .budget = task_budget(task_or_unlimited(task, arena)),
        .schema = entailed_asserted(reasoner->graphs.default_graph),
    };
    Theory theory = {
        .terms = terms,
        .schema = chase.schema,
        .closure = schema_closure,
        .infer = infer,
        .data = &chase,
        .budget = chase.budget,
    };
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
