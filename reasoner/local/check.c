/* Each graph is closed as for a query, or its stored closure is scanned. Only a graph that has a
 * contradiction is closed again with ranks, to explain it. A finding that the shared schema causes
 * by itself is reported for the default graph alone. */
#include "reasoner/local/check.h"

#include "engine/base/text.h"
#include "reasoner/local/empty_classes.h"
#include "rewrite/axiom_census.h"
#include "rewrite/schema_terms.h"

typedef struct {
    const RhoReasoner *reasoner;
    RhoCheck *check;
    size_t limit;
    RhoTask *task;
    GHashTable *of_schema; /* The keys of the findings in the shared schema. */
    const EntailedGraph *graph;
    Id name; /* Of `graph`, or NO_ID. */
} Checker;

static OwlNotation notation_for(const Checker *checker, Ontology ontology)
{
    return (OwlNotation){ontology, checker->reasoner->prefixes};
}

static const char *term_for_people(const Checker *checker, const char *term)
{
    OwlNotation notation = notation_for(
        checker, (Ontology){entailed_asserted(checker->graph), checker->reasoner->graphs.terms});
    g_autoptr(GString) text = g_string_new(NULL);
    notation_append_term(&notation, text, term);
    return arena_strdup(checker->check->arena, text->str);
}

static Finding finding_new(const Checker *checker, const char *name, const Proof *proof)
{
    Arena *arena = checker->check->arena;
    OwlNotation notation = notation_for(checker, proof->ontology);
    Finding finding = {.name = arena_strdup(arena, name),
                       .outline = outline_new(proof, &notation, arena)};
    finding.name_text = finding.name;
    if (checker->name) {
        finding.graph =
            arena_strdup(arena, dict_text(checker->reasoner->graphs.terms, checker->name).data);
        finding.graph_text = term_for_people(checker, finding.graph);
    }
    return finding;
}

/* A proof that only cites one asserted triple. */
static Proof citation(const Checker *checker, const Graph *graph, Triple triple)
{
    Arena *arena = checker->check->arena;
    const Dict *terms = checker->reasoner->graphs.terms;
    static const size_t premises[] = {1};
    const ProofStep steps[] = {
        {.kind = PROOF_RULE, .text = "", .n_premises = 1, .premises = premises},
        {.kind = PROOF_ASSERTED,
         .subject = arena_strdup(arena, dict_text(terms, triple.s).data),
         .predicate = arena_strdup(arena, dict_text(terms, triple.p).data),
         .object = arena_strdup(arena, dict_text(terms, triple.o).data)},
    };
    return (Proof){.arena = arena,
                   .n_steps = G_N_ELEMENTS(steps),
                   .steps = arena_copy(arena, steps, sizeof steps),
                   .ontology = {graph, terms}};
}

static char *key_of_finding(RhoFinding kind, const Finding *finding)
{
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    g_ptr_array_add(parts, (char *)finding->name);
    for (size_t i = 0; kind == RHO_FINDING_CONTRADICTION && finding_fact(finding, i); i++)
        g_ptr_array_add(parts, (char *)finding_fact(finding, i)->text);
    g_ptr_array_sort(parts, text_order);
    g_ptr_array_add(parts, NULL);
    return g_strjoinv("\n", (char **)parts->pdata);
}

static void report(const Checker *checker, RhoFinding kind, Finding finding)
{
    GArray *findings = checker->check->findings[kind];
    g_autofree char *key = key_of_finding(kind, &finding);
    if (checker->graph == checker->reasoner->entailment->shared)
        g_hash_table_add(checker->of_schema, g_steal_pointer(&key));
    else if (g_hash_table_contains(checker->of_schema, key))
        return;
    else if (kind == RHO_FINDING_CONTRADICTION && findings->len == checker->limit)
        checker->check->more = true;
    else
        g_array_append_val(findings, finding);
}

/* ---- Contradictions ---- */

static void pass_progress(RhoMessageKind kind, const char *text, void *task)
{
    if (kind == RHO_MESSAGE_PROGRESS)
        task_say(task, kind, "%s", text);
}

/* Closes a private copy, so that it keeps no closure and takes no warning away from a query. */
static bool has_contradiction(const Checker *checker, bool *found, GError **error)
{
    const EntailedGraph *graph = stored_closure_checker(checker->reasoner->stored, checker->graph);
    graph = graph ? graph : checker->graph;
    if (entailed_is_closed(graph)) {
        *found = entailed_has_contradiction(graph);
        return true;
    }
    g_autoptr(Arena) arena = arena_new();
    RhoTask quiet = {.budget = task_budget(checker->task),
                     .listener = pass_progress,
                     .listener_data = checker->task};
    EntailedGraph *draft = entailed_draft(arena, graph);
    if (!entailed_closure(draft, &quiet, error))
        return false;
    *found = entailed_has_contradiction(draft);
    return true;
}

static bool find_contradictions(const Checker *checker, GError **error)
{
    RhoCheck *check = checker->check;
    bool is_schema = checker->graph == checker->reasoner->entailment->shared;
    size_t room =
        checker->limit - (is_schema ? 0 : check->findings[RHO_FINDING_CONTRADICTION]->len);
    bool found = false;
    if ((room || !check->more) && !has_contradiction(checker, &found, error))
        return false;
    if (!found)
        return true;
    g_autoptr(GPtrArray) proofs = g_ptr_array_new();
    Refutations refutations = {
        .limit = room + MIN(g_hash_table_size(checker->of_schema), SIZE_MAX - room),
        .proves_facts = check->has_proofs,
        .arena = check->arena,
        .proofs = proofs,
    };
    if (!proofs_of_contradictions(checker->reasoner->entailment->plan,
                                  entailed_asserted(checker->graph), &refutations,
                                  task_budget(checker->task), error))
        return false;
    check->more |= refutations.more;
    for (size_t i = 0; i < proofs->len; i++) {
        const Proof *proof = proofs->pdata[i];
        report(checker, RHO_FINDING_CONTRADICTION,
               finding_new(checker, proof->steps[0].rule, proof));
    }
    return true;
}

/* ---- Empty classes ---- */

static void report_empty_class(const EmptyClass *empty, void *data)
{
    const Checker *checker = data;
    const char *term = dict_text(checker->reasoner->graphs.terms, empty->class).data;
    Proof proof = empty->proof ? *empty->proof
                               : citation(checker, entailed_asserted(checker->graph), empty->axiom);
    Finding finding = finding_new(checker, term, &proof);
    finding.name_text = term_for_people(checker, term);
    report(checker, RHO_FINDING_EMPTY_CLASS, finding);
}

static bool find_empty_classes(Checker *checker, GError **error)
{
    EmptyClassSearch search = {
        .rules = checker->reasoner->rules,
        .ontology = {entailed_asserted(checker->graph), checker->reasoner->graphs.terms},
        .proves_facts = checker->check->has_proofs,
        .arena = checker->check->arena,
        .budget = task_budget(checker->task),
        .visit = report_empty_class,
        .data = checker,
    };
    return empty_classes_find(&search, error);
}

static bool has_own_axioms(const Checker *checker, const Layer *layer)
{
    Ontology own = {&(Graph){.n_layers = layer != NULL, .layers = {layer}},
                    checker->reasoner->graphs.terms};
    g_auto(SchemaTerms) schema =
        schema_terms_find(&own, checker->reasoner->rules->vocabulary, task_budget(checker->task));
    return schema.has_axioms;
}

/* ---- The dataset ---- */

static bool check_graphs(Checker *checker, GError **error)
{
    const RhoReasoner *reasoner = checker->reasoner;
    const Store *store = &reasoner->data->store;
    if (store->n_named && !store->schema && !reasoner->data->union_default_graph)
        task_note(checker->task, RHO_REMEDY_GIVE_SCHEMA,
                  "each graph is checked alone, so the axioms of one do not apply to another; give "
                  "the ontology as a schema");
    checker->graph = reasoner->graphs.default_graph;
    if (!find_contradictions(checker, error) || !find_empty_classes(checker, error))
        return false;
    checker->graph = reasoner->entailment->shared;
    /* Under rules with steps, the schema alone may imply what no graph does. */
    if (store->n_named && !ruleset_find_steps(reasoner->rules->set) &&
        (!find_contradictions(checker, error) || !find_empty_classes(checker, error)))
        return false;
    for (size_t i = 0; i < store->n_named; i++) {
        checker->graph = reasoner->graphs.named[i];
        checker->name = store->names[i];
        if (!find_contradictions(checker, error) ||
            (has_own_axioms(checker, store->named[i]) && !find_empty_classes(checker, error)))
            return false;
    }
    checker->name = NO_ID;
    return true;
}

static void count_ignored_axioms(const Checker *checker)
{
    const RhoReasoner *reasoner = checker->reasoner;
    const Store *store = &reasoner->data->store;
    g_autoptr(Arena) arena = arena_new();
    AxiomCensus *census =
        axiom_census_new(arena, reasoner->entailment->plan, reasoner->rules->vocabulary,
                         reasoner->prefixes, task_budget(checker->task));
    for (size_t i = 0; i <= store->n_named; i++)
        axiom_census_add(census, entailed_asserted(graphs_get(&reasoner->graphs, i)),
                         i ? store->named[i - 1] : store->default_layer,
                         i ? store->default_layer : NULL);
    const GPtrArray *kinds = axiom_census_kinds(census);
    for (size_t i = 0; i < kinds->len; i++) {
        const IgnoredKind *kind = kinds->pdata[i];
        if (reasoner->rules->applies_swrl &&
            kind->example.o == dict_find(store->terms, span_of(SWRL("Imp"))))
            continue;
        Proof example = citation(checker, kind->graph, kind->example);
        Finding finding = finding_new(checker, kind->name, &example);
        finding.n_axioms = kind->count;
        g_array_append_val(checker->check->findings[RHO_FINDING_IGNORED], finding);
    }
}

static bool can_contradict(const RuleSet *set)
{
    for (size_t i = 0; i < set->clauses->len; i++)
        if (!ruleset_clause(set, i)->head)
            return true;
    return false;
}

RhoCheck *local_check(const RhoReasoner *reasoner, size_t limit, bool proofs, RhoTask *task,
                      GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    RhoCheck *check = ARENA_NEW(arena, RhoCheck, 1);
    *check = (RhoCheck){.arena = arena,
                        .rules_name = arena_strdup(arena, reasoner->rules->set->name),
                        .can_contradict = can_contradict(reasoner->rules->set),
                        .has_proofs = proofs};
    for (size_t i = 0; i < N_FINDING_KINDS; i++)
        check->findings[i] =
            ARENA_OWN(arena, g_array_new(FALSE, FALSE, sizeof(Finding)), g_array_unref);
    g_autoptr(GHashTable) of_schema = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Checker checker = {.reasoner = reasoner,
                       .check = check,
                       .limit = limit ? limit : SIZE_MAX,
                       .task = task,
                       .of_schema = of_schema};
    if (!reasoner_generate_terms(reasoner, RHO_STRATEGY_REWRITE, task, error) ||
        (check->can_contradict && !check_graphs(&checker, error)))
        return NULL;
    count_ignored_axioms(&checker);
    if (!budget_check(task_budget(task), error))
        return NULL;
    check->arena = g_steal_pointer(&arena);
    return check;
}

void check_free(RhoCheck *check)
{
    if (check)
        arena_free(check->arena);
}
