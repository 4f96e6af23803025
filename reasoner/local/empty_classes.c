#include "reasoner/local/empty_classes.h"

#include "rewrite/schema_terms.h"
#include "rules/proof/owl_syntax.h"

typedef struct {
    const EmptyClassSearch *search;
    Budget *budget; /* It holds the first failure. */
    Dict *terms;
    Id type, subclass, equivalent;
    const ClosurePlan *plan;
    const Graph *schema;
    const Closure *base;
    IdVec classes;
    IdVec members; /* A fresh blank node for each of `classes`. */
    Id blank, iri; /* The members that confirm and explain an empty class. */
    IdSet empty;
} Prober;

static void prober_clear(Prober *prober)
{
    idvec_clear(&prober->classes);
    idvec_clear(&prober->members);
    idset_clear(&prober->empty);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Prober, prober_clear)

static void note_failure(const Prober *prober, GError *failure)
{
    if (failure)
        budget_fail(prober->budget, failure);
}

/* `base`, which may be NULL, with the triples. The result is the arena's. */
static const Graph *graph_with(const Prober *prober, const Graph *base, const IdVec *triples,
                               Budget *budget, Arena *arena)
{
    GError *failure = NULL;
    Layer *layer = triples->count ? layer_new(g_memdup2(triples->ids, triples->count * sizeof(Id)),
                                              triples->count / 3, budget, &failure)
                                  : NULL;
    note_failure(prober, failure);
    return ARENA_OWN(arena, graph_new(base, ARENA_OWN(arena, layer, layer_free)), graph_free);
}

static const Graph *with_members(const Prober *prober, const Id *classes, const Id *members,
                                 size_t count, Budget *budget, Arena *arena)
{
    g_auto(IdVec) triples = {.budget = budget};
    for (size_t i = 0; i < count; i++)
        idvec_append(&triples, (Id[]){members[i], prober->type, classes[i]}, 3);
    return graph_with(prober, prober->schema, &triples, budget, arena);
}

static bool contradicts(const Prober *prober, const Id *classes, const Id *members, size_t count)
{
    g_autoptr(Budget) budget = budget_new_child(prober->budget);
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = with_members(prober, classes, members, count, budget, arena);
    GError *failure = NULL;
    g_autoptr(Closure) closure = closure_new(
        prober->plan, graph, &(ClosureOptions){.merges_terms = true, .base = prober->base}, budget,
        &failure);
    note_failure(prober, failure);
    return closure && closure->n_contradictions;
}

static void probe(Prober *prober, size_t begin, size_t count)
{
    const Id *classes = prober->classes.ids + begin;
    if (!budget_ok(prober->budget) ||
        !contradicts(prober, classes, prober->members.ids + begin, count))
        return;
    if (count > 1) {
        probe(prober, begin, count / 2);
        probe(prober, begin + count / 2, count - count / 2);
    } else if (contradicts(prober, classes, &prober->iri, 1)) {
        idset_add(&prober->empty, *classes);
    }
}

/* ---- Reasons ---- */

static void explain_by_proof(const Prober *prober, Id class)
{
    const EmptyClassSearch *search = prober->search;
    g_autoptr(Budget) budget = budget_new_child(prober->budget);
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GPtrArray) proofs = g_ptr_array_new();
    Refutations found = {
        .limit = 1, .proves_facts = search->proves_facts, .arena = search->arena, .proofs = proofs};
    const Graph *graph = with_members(prober, &class, &prober->blank, 1, budget, arena);
    GError *failure = NULL;
    if (proofs_of_contradictions(prober->plan, graph, &found, budget, &failure) && proofs->len)
        search->visit(&(EmptyClass){class, proofs->pdata[0]}, search->data);
    note_failure(prober, failure);
}

static bool has_empty_superclass(const Prober *prober, Id class)
{
    StoredMatches matches = stored_matches(prober->schema, (Triple){class, prober->subclass});
    for (Triple triple; stored_next(&matches, &triple);)
        if (triple.o != class && idset_has(&prober->empty, triple.o))
            return true;
    return false;
}

/* Reports the empty classes that fill the open end of the pattern. */
static void refer_to(const Prober *prober, Triple pattern, IdSet *done)
{
    StoredMatches matches = stored_matches(prober->schema, pattern);
    for (Triple triple; stored_next(&matches, &triple);) {
        Id class = pattern.s ? triple.o : triple.s;
        if (idset_has(&prober->empty, class) && idset_add(done, class))
            prober->search->visit(&(EmptyClass){class, NULL, triple}, prober->search->data);
    }
}

/* Proves the topmost classes empty, and refers each other one to a superclass. The second pass is
 * for those on a cycle. */
static void explain(const Prober *prober)
{
    const IdVec *empty = &prober->empty.list;
    g_auto(IdSet) done = {.list.budget = prober->budget};
    for (size_t i = 0; i < 2 * empty->count && budget_ok(prober->budget); i++) {
        Id root = empty->ids[i % empty->count];
        size_t next = done.list.count;
        if ((i < empty->count && has_empty_superclass(prober, root)) || !idset_add(&done, root))
            continue;
        explain_by_proof(prober, root);
        for (; next < done.list.count; next++) {
            Id class = done.list.ids[next];
            refer_to(prober, (Triple){.p = prober->subclass, .o = class}, &done);
            refer_to(prober, (Triple){.p = prober->equivalent, .o = class}, &done);
            refer_to(prober, (Triple){.s = class, .p = prober->equivalent}, &done);
        }
    }
}

/* ---- Setting up ---- */

static void add_class_of_atom(const Prober *prober, const Atom *atom, IdSet *classes)
{
    const char *const *vocabulary = prober->search->rules->vocabulary;
    bool is_subclass = g_strcmp0(atom->p.term, vocabulary[VOCAB_SUBCLASS]) == 0;
    const char *term = is_subclass ? atom->s.term : atom->o.term;
    if (term && (is_subclass || g_strcmp0(atom->p.term, vocabulary[VOCAB_TYPE]) == 0))
        idset_add(classes, dict_find(prober->terms, span_of(term)));
}

static void add_classes_of_rules(const Prober *prober, IdSet *classes)
{
    const RuleSet *set = prober->search->rules->set;
    for (size_t i = 0; i < set->axioms->len; i++)
        add_class_of_atom(prober, ruleset_axiom(set, i), classes);
    for (size_t i = 0; i < set->clauses->len; i++)
        for (size_t k = 0; k < ruleset_clause(set, i)->n_atoms; k++)
            add_class_of_atom(prober, &ruleset_clause(set, i)->atoms[k], classes);
}

static void choose_classes(Prober *prober, const IdSet *classes)
{
    const Ontology *ontology = &prober->search->ontology;
    Triple is_datatype = {.p = prober->type, .o = ontology_id(ontology, RDFS("Datatype"))};
    for (size_t i = 0; i < classes->list.count; i++) {
        Id class = is_datatype.s = classes->list.ids[i];
        if (class && dict_kind(prober->terms, class) == TERM_IRI &&
            !owl_is_reserved(dict_text(prober->terms, class).data) &&
            !graph_contains(ontology->graph, is_datatype)) {
            idvec_push(&prober->classes, class);
            idvec_push(&prober->members, dict_new_blank(prober->terms, prober->budget));
        }
    }
}

static void read_schema(Prober *prober, Arena *arena)
{
    const EmptyClassSearch *search = prober->search;
    g_auto(SchemaTerms) schema =
        schema_terms_find(&search->ontology, search->rules->vocabulary, prober->budget);
    add_classes_of_rules(prober, &schema.classes);
    choose_classes(prober, &schema.classes);
    idset_add_all(&schema.terms, schema.parts.list.ids, schema.parts.list.count);
    g_auto(IdVec) triples = {.budget = prober->budget};
    for (size_t i = 0; i < schema.terms.list.count; i++) {
        StoredMatches matches =
            stored_matches(search->ontology.graph, (Triple){schema.terms.list.ids[i]});
        for (Triple triple; stored_next(&matches, &triple);)
            idvec_append(&triples, (Id[]){triple.s, triple.p, triple.o}, 3);
    }
    prober->schema = graph_with(prober, NULL, &triples, prober->budget, arena);
}

/* A term that starts with `start` and ends with `end`, and that the dictionary lacks. */
static Id fresh_term(const Prober *prober, const char *start, const char *end)
{
    g_autoptr(GString) term = g_string_new(NULL);
    g_string_printf(term, "%s%s", start, end);
    for (unsigned number = 2; dict_find(prober->terms, span_of(term->str)); number++)
        g_string_printf(term, "%s%u%s", start, number, end);
    return dict_intern(prober->terms, span_of(term->str), prober->budget);
}

/* A member that lacks some fact says nothing of one that has it, so only Horn clauses can show that
 * a class is empty. */
static const RuleSet *horn_clauses(const RuleSet *all, Arena *arena)
{
    RuleSet *horn = arena_copy(arena, all, sizeof *all);
    horn->clauses = ARENA_OWN(arena, g_array_new(FALSE, FALSE, sizeof(Clause)), g_array_unref);
    for (size_t i = 0; i < all->clauses->len; i++)
        if (!ruleset_clause(all, i)->n_steps)
            g_array_append_vals(horn->clauses, ruleset_clause(all, i), 1);
    return horn;
}

static bool close_schema(Prober *prober, Arena *arena)
{
    GError *failure = NULL;
    const RuleSet *set = horn_clauses(prober->search->rules->set, arena);
    prober->plan = ARENA_OWN(arena, closure_plan_new(set, prober->terms, prober->budget, &failure),
                             closure_plan_free);
    ClosureOptions options = {.merges_terms = true, .makes_base = true};
    if (prober->plan)
        prober->base = ARENA_OWN(
            arena, closure_new(prober->plan, prober->schema, &options, prober->budget, &failure),
            closure_free);
    note_failure(prober, failure);
    return prober->base && !prober->base->n_contradictions;
}

bool empty_classes_find(const EmptyClassSearch *search, GError **error)
{
    g_autoptr(Budget) budget = budget_new_child(search->budget);
    g_autoptr(Arena) arena = arena_new();
    Dict *terms = ARENA_OWN(arena, dict_new(search->ontology.terms), dict_free);
    const char *const *vocabulary = search->rules->vocabulary;
    g_auto(Prober) prober = {
        .search = search,
        .budget = budget,
        .terms = terms,
        .type = dict_intern(terms, span_of(vocabulary[VOCAB_TYPE]), budget),
        .subclass = dict_intern(terms, span_of(vocabulary[VOCAB_SUBCLASS]), budget),
        .equivalent = dict_intern(terms, span_of(OWL("equivalentClass")), budget),
    };
    prober.blank = fresh_term(&prober, "_:member", "");
    prober.iri = fresh_term(&prober, "<urn:x-member:it", ">");
    read_schema(&prober, arena);
    if (prober.classes.count && budget_ok(budget) && close_schema(&prober, arena)) {
        probe(&prober, 0, prober.classes.count);
        explain(&prober);
    }
    return budget_check(budget, error);
}
