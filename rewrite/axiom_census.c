#include "rewrite/axiom_census.h"

#include "engine/expr/regex.h"
#include "engine/expr/regex_syntax.h"
#include "rewrite/schema_terms.h"
#include "rewrite/term_uses.h"
#include "rewrite/vocabulary.h"
#include "rules/datalog/filters.h"
#include "rules/datalog/plan_steps.h"
#include "rules/proof/owl_syntax.h"

enum {
    MAX_DEPTH = 200 /* Of expressions. What lies deeper is taken to be used. */
};

typedef enum {
    IN_SUBCLASS = 1,
    IN_SUPERCLASS = 2,
    IN_BOTH = IN_SUBCLASS | IN_SUPERCLASS,
} Polarity;

/* The positions of the classes in each kind of axiom. */
static const struct {
    const char *predicate;
    Polarity subject, object;
} POSITIONS[] = {
    {RDFS("subClassOf"), IN_SUBCLASS, IN_SUPERCLASS},
    {OWL("equivalentClass"), IN_BOTH, IN_BOTH},
    {OWL("disjointWith"), IN_SUBCLASS, IN_SUBCLASS},
    {OWL("hasKey"), IN_SUBCLASS, 0},
    {RDFS("domain"), 0, IN_SUPERCLASS},
    {RDFS("range"), 0, IN_SUPERCLASS},
};

struct AxiomCensus {
    Arena *arena;
    const ClosurePlan *plan;
    const char *const *vocabulary;
    const Prefixes *prefixes;
    Budget *budget;
    Id type;
    TermUses *uses;
    IdSet unapplied; /* The terms of RDFS that rules read, but apply to no instance. */
    IdSet read;      /* The constants of the rules' bodies. */
    Id values[CLAUSE_MAX_VARIABLES];
    FilterEvaluator filters; /* Over `values`. */
    GPtrArray *kinds;

    Ontology ontology; /* The graph that is being counted. */
    GHashTable *memo;  /* From a blank node and a polarity to an IgnoredKind, or to NULL. */
};

static void census_clear(AxiomCensus *census)
{
    idset_clear(&census->read);
    idset_clear(&census->unapplied);
    filters_clear(&census->filters);
    g_ptr_array_unref(census->kinds);
    g_hash_table_unref(census->memo);
}

static void add_constants(const PlanPattern *atom, void *read)
{
    idset_add(read, atom->p.term);
    idset_add(read, atom->o.term);
}

typedef struct {
    AxiomCensus *census;
    const PlanRule *rule;
    Id predicate;
    bool is_applied;
} AxiomReader;

static void note_application(const PlanPattern *atom, void *data)
{
    AxiomReader *reader = data;
    reader->is_applied |=
        atom->p.term == reader->predicate &&
        term_uses_find(reader->census->uses, reader->rule, atom, PLACE_OBJECT) & USE_BEYOND_SCHEMA;
}

/* Rules that derive axioms from axioms read these terms too, so being read is not enough. */
static void find_unapplied_terms(AxiomCensus *census)
{
    const ClosurePlan *plan = census->plan;
    for (VocabRole role = VOCAB_SUBCLASS; role < N_VOCAB; role++) {
        AxiomReader reader = {.census = census,
                              .predicate =
                                  dict_find(plan->terms, span_of(census->vocabulary[role]))};
        for (size_t i = 0; i < plan->rules->len && reader.predicate; i++) {
            reader.rule = plan_rule(plan->rules, i);
            rule_walk_patterns(reader.rule, note_application, &reader);
        }
        if (reader.predicate && !reader.is_applied)
            idset_add(&census->unapplied, reader.predicate);
    }
}

AxiomCensus *axiom_census_new(Arena *arena, const ClosurePlan *plan, const char *const *vocabulary,
                              const Prefixes *prefixes, Budget *budget)
{
    AxiomCensus *census = ARENA_NEW(arena, AxiomCensus, 1);
    *census = (AxiomCensus){
        .arena = arena,
        .plan = plan,
        .vocabulary = vocabulary,
        .prefixes = prefixes,
        .budget = budget,
        .type = dict_find(plan->terms, span_of(vocabulary[VOCAB_TYPE])),
        .uses = term_uses_new(arena, plan, vocabulary),
        .filters = {.plan = plan, .budget = budget, .values = census->values},
        .kinds = g_ptr_array_new(),
        .memo = g_hash_table_new(NULL, NULL),
    };
    for (size_t i = 0; i < plan->rules->len; i++)
        rule_walk_patterns(plan_rule(plan->rules, i), add_constants, &census->read);
    find_unapplied_terms(census);
    return ARENA_OWN(arena, census, census_clear);
}

static IgnoredKind *kind_named(AxiomCensus *census, Id term, const char *suffix)
{
    g_autoptr(GString) name = g_string_new(NULL);
    prefixes_append_term(census->prefixes, name, dict_text(census->plan->terms, term));
    g_string_append(name, suffix);
    for (size_t i = 0; i < census->kinds->len; i++)
        if (g_str_equal(((IgnoredKind *)census->kinds->pdata[i])->name, name->str))
            return census->kinds->pdata[i];
    IgnoredKind *kind = ARENA_NEW(census->arena, IgnoredKind, 1);
    kind->name = arena_strdup(census->arena, name->str);
    g_ptr_array_add(census->kinds, kind);
    return kind;
}

/* ---- What the rules use ---- */

/* Whether the atom can match the operand, by the filters on that alone. */
static bool accepts(AxiomCensus *census, const PlanRule *rule, const PlanPattern *atom, Id operand)
{
    if (atom->table != TABLE_GRAPH || atom->o.term)
        return atom->table != TABLE_GRAPH || atom->o.term == operand;
    census->values[atom->o.var] = operand;
    for (const PlanFilter *filter = rule->filters; filter != rule->filters + rule->n_filters;
         filter++)
        if (filter->variables == arg_variables(atom->o) &&
            !filters_pass(&census->filters, rule, filter))
            return false;
    return true;
}

/* The positions in which the rules use the subject of `part`, as a class. */
static Polarity supported_positions(AxiomCensus *census, Triple part)
{
    unsigned uses = 0;
    for (size_t i = 0; i < census->plan->rules->len; i++) {
        const PlanRule *rule = plan_rule(census->plan->rules, i);
        for (size_t k = 0; k < rule->n_patterns; k++)
            if (rule->patterns[k].p.term == part.p &&
                accepts(census, rule, &rule->patterns[k], part.o))
                uses |= term_uses_find(census->uses, rule, &rule->patterns[k], PLACE_SUBJECT);
    }
    return (uses & USE_CONCLUDES_MEMBER ? IN_SUBCLASS : 0) |
           (uses & USE_NEEDS_MEMBER ? IN_SUPERCLASS : 0);
}

/* ---- Data ranges ---- */

static bool is_valid_facet(const AxiomCensus *census, Triple facet)
{
    const Dict *terms = census->ontology.terms;
    if (dict_kind(terms, facet.o) != TERM_LITERAL)
        return false;
    if (facet.p != ontology_id(&census->ontology, XSD("pattern")))
        return true;
    TermParts parts = term_split(dict_text(terms, facet.o));
    g_autoptr(GString) pattern = g_string_new(NULL), anchored = g_string_new(NULL);
    term_append_unescaped(pattern, parts.value);
    regex_append_xsd_pattern(anchored, (Span){pattern->str, pattern->len});
    g_autoptr(GError) error = NULL;
    g_autoptr(Regex) regex =
        regex_new((Span){anchored->str, anchored->len}, span_of(""), census->budget, &error);
    return regex && !parts.datatype.length && !parts.language.length;
}

/* Each triple of the node is a facet, but for its types and the annotations of RDFS. */
static IgnoredKind *ignored_in_facet(AxiomCensus *census, Id node)
{
    StoredMatches facets = stored_matches(census->ontology.graph, (Triple){node});
    for (Triple facet; stored_next(&facets, &facet);) {
        if (facet.p == census->type ||
            g_str_has_prefix(dict_text(census->ontology.terms, facet.p).data, "<" RDFS_NS))
            continue;
        if (!idset_has(&census->read, facet.p))
            return kind_named(census, facet.p, "");
        if (!is_valid_facet(census, facet))
            return kind_named(census, facet.p, " with an invalid value");
    }
    return NULL;
}

/* `part` is a triple with owl:withRestrictions. */
static IgnoredKind *ignored_in_facets(AxiomCensus *census, Triple part)
{
    if (!expression_of_triple(&census->ontology, part).constructor)
        return kind_named(census, part.p, " without exactly one owl:onDatatype");
    g_auto(IdVec) facets = {.budget = census->budget};
    ontology_read_list(&census->ontology, part.o, SIZE_MAX, &facets);
    IgnoredKind *kind = NULL;
    for (size_t i = 0; i < facets.count && !kind; i++)
        kind = ignored_in_facet(census, facets.ids[i]);
    return kind;
}

static bool is_data_range(const AxiomCensus *census, Id node)
{
    const Ontology *ontology = &census->ontology;
    const char *term = dict_text(ontology->terms, node).data;
    Id datatype = ontology_id(ontology, RDFS("Datatype"));
    return g_str_has_prefix(term, "<" XSD_NS) || g_str_equal(term, RDFS("Literal")) ||
           g_str_equal(term, RDF("PlainLiteral")) || g_str_equal(term, RDF("XMLLiteral")) ||
           g_str_equal(term, RDF("langString")) ||
           ontology_object(ontology, node, OWL("onDatatype")) ||
           (census->type && datatype &&
            graph_contains(ontology->graph, (Triple){node, census->type, datatype}));
}

/* ---- Expressions ---- */

static IgnoredKind *ignored_in_node(AxiomCensus *census, Id node, Polarity polarity,
                                    unsigned depth);

static IgnoredKind *ignored_in_list(AxiomCensus *census, Id list, Polarity polarity, unsigned depth)
{
    g_auto(IdVec) items = {.budget = census->budget};
    ontology_read_list(&census->ontology, list, SIZE_MAX, &items);
    IgnoredKind *kind = NULL;
    for (size_t i = 0; i < items.count && !kind; i++)
        kind = ignored_in_node(census, items.ids[i], polarity, depth);
    return kind;
}

/* Looks at the triples that go with the constructor of a restriction. */
static IgnoredKind *ignored_in_restriction(AxiomCensus *census, const ClassExpression *expression,
                                           Triple part)
{
    const Ontology *ontology = &census->ontology;
    Id on_class = ontology_id(ontology, OWL("onClass"));
    StoredMatches others = stored_matches(ontology->graph, (Triple){part.s});
    for (Triple other; stored_next(&others, &other);) {
        const char *predicate = dict_text(ontology->terms, other.p).data;
        if (constructor_find(predicate) || !(owl_triple_roles(predicate, NULL) & OWL_IS_PART))
            continue;
        if (!idset_has(&census->read, other.p))
            return kind_named(census, other.p, "");
        if (other.p == on_class && is_data_range(census, other.o))
            return kind_named(census, other.p, " with a datatype");
    }
    if (expression->constructor->is_qualified && !expression->qualifier)
        return kind_named(census, part.p, " without exactly one owl:onClass or owl:onDataRange");
    return NULL;
}

/* `part` is a triple with the constructor. */
static IgnoredKind *ignored_in_part(AxiomCensus *census, const Constructor *constructor,
                                    Triple part, Polarity polarity, unsigned depth)
{
    if (polarity == IN_SUPERCLASS && g_str_equal(constructor->keyword, "min") &&
        span_equal(term_split(dict_text(census->ontology.terms, part.o)).value, span_of("0")))
        return NULL; /* It says nothing. */
    if (!idset_has(&census->read, part.p))
        return kind_named(census, part.p, "");
    if (constructor->operand == OPERAND_INVERSE)
        return NULL;
    if (constructor->operand == OPERAND_FACETS)
        return ignored_in_facets(census, part);
    if (g_str_equal(constructor->predicate, OWL("datatypeComplementOf")))
        return ignored_in_node(census, part.o, IN_BOTH, depth + 1);
    ClassExpression expression = expression_of_triple(&census->ontology, part);
    if (!expression.constructor)
        return kind_named(census, part.p, " without exactly one owl:onProperty");
    Polarity supported = supported_positions(census, part);
    if (!supported)
        return kind_named(census, part.p, constructor->operand == OPERAND_NUMBER ? " above 1" : "");
    if (polarity & ~supported)
        return kind_named(census, part.p,
                          supported == IN_SUBCLASS ? " in a superclass" : " in a subclass");
    IgnoredKind *kind = expression.on ? ignored_in_restriction(census, &expression, part) : NULL;
    if (kind)
        return kind;
    Polarity opposite = polarity == IN_BOTH ? IN_BOTH : IN_BOTH & ~polarity;
    switch (constructor->operand) {
    case OPERAND_CLASSES:
        return ignored_in_list(census, part.o, polarity, depth + 1);
    case OPERAND_FILLER:
        return ignored_in_node(census, part.o, polarity, depth + 1);
    case OPERAND_COMPLEMENT:
        return ignored_in_node(census, part.o, opposite, depth + 1);
    default:
        return ignored_in_node(census, expression.qualifier, opposite, depth + 1);
    }
}

static IgnoredKind *ignored_in_node(AxiomCensus *census, Id node, Polarity polarity, unsigned depth)
{
    const Dict *terms = census->ontology.terms;
    if (!node || !polarity || depth > MAX_DEPTH || dict_kind(terms, node) != TERM_BLANK)
        return NULL;
    void *key = GSIZE_TO_POINTER((size_t)node << 2 | polarity), *kind = NULL;
    if (g_hash_table_lookup_extended(census->memo, key, NULL, &kind))
        return kind;
    g_hash_table_insert(census->memo, key, NULL); /* For a circular expression. */
    StoredMatches parts = stored_matches(census->ontology.graph, (Triple){node});
    for (Triple part; !kind && stored_next(&parts, &part);) {
        const Constructor *constructor = constructor_find(dict_text(terms, part.p).data);
        if (constructor)
            kind = ignored_in_part(census, constructor, part, polarity, depth);
    }
    g_hash_table_insert(census->memo, key, kind);
    return kind;
}

/* ---- Axioms ---- */

static IgnoredKind *ignored_in_axiom(AxiomCensus *census, const OwlTerm *term, Triple axiom)
{
    Id own = term->roles & OWL_IS_TYPE ? axiom.o : axiom.p;
    if (!idset_has(&census->read, own) || idset_has(&census->unapplied, own))
        return kind_named(census, own, "");
    if (g_str_equal(term->term, OWL("AllDisjointClasses")))
        return ignored_in_list(census, ontology_object(&census->ontology, axiom.s, OWL("members")),
                               IN_SUBCLASS, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(POSITIONS); i++) {
        if (!g_str_equal(POSITIONS[i].predicate, term->term))
            continue;
        IgnoredKind *kind = ignored_in_node(census, axiom.s, POSITIONS[i].subject, 0);
        return kind ? kind : ignored_in_node(census, axiom.o, POSITIONS[i].object, 0);
    }
    return NULL;
}

static void count(const AxiomCensus *census, IgnoredKind *kind, Triple axiom)
{
    if (kind && !kind->count++) {
        kind->graph = census->ontology.graph;
        kind->example = axiom;
    }
}

/* A constructor on a named class defines it. On a blank node it makes an axiom of each triple that
 * gives something that type. */
static void count_constructor(AxiomCensus *census, const Constructor *constructor, Triple part)
{
    if (dict_kind(census->ontology.terms, part.s) != TERM_BLANK) {
        count(census, ignored_in_part(census, constructor, part, IN_BOTH, 0), part);
        return;
    }
    StoredMatches members =
        stored_matches(census->ontology.graph, (Triple){.p = census->type, .o = part.s});
    for (Triple triple; census->type && stored_next(&members, &triple);)
        count(census, ignored_in_part(census, constructor, part, IN_SUPERCLASS, 0), triple);
}

void axiom_census_add(AxiomCensus *census, const Graph *graph, const Layer *layer,
                      const Layer *counted)
{
    census->ontology = (Ontology){graph, census->plan->terms};
    g_hash_table_remove_all(census->memo);
    Ontology own = {&(Graph){.n_layers = layer != NULL, .layers = {layer}}, census->plan->terms};
    for (size_t i = 0; i < N_OWL_TERMS && budget_ok(census->budget); i++) {
        const OwlTerm *term = &OWL_TERMS[i];
        const Constructor *constructor = constructor_find(term->term);
        StoredMatches matches = owl_term_matches(&own, census->vocabulary, i);
        for (Triple triple; stored_next(&matches, &triple);) {
            if (counted && layer_contains(counted, triple))
                continue;
            if (term->roles & OWL_IS_AXIOM)
                count(census, ignored_in_axiom(census, term, triple), triple);
            else if (constructor)
                count_constructor(census, constructor, triple);
        }
    }
}

static int by_count(const void *left, const void *right)
{
    const IgnoredKind *a = *(IgnoredKind *const *)left, *b = *(IgnoredKind *const *)right;
    return a->count == b->count ? strcmp(a->name, b->name) : a->count > b->count ? -1 : 1;
}

const GPtrArray *axiom_census_kinds(AxiomCensus *census)
{
    g_ptr_array_sort(census->kinds, by_count);
    return census->kinds;
}
