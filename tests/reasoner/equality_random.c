/* Seeded random graphs with owl:sameAs, and queries in every dialect: representatives against the
 * closure under the same rules with one of them disguised, so that they run as they are written. */
#include "tests/support/cases.h"
#include "tests/support/main.h"
#include "tests/support/random_rdf.h"

#define PICK(rand, list) ((list)[g_rand_int_range((rand), 0, G_N_ELEMENTS(list))])

#define PROLOGUE                                                                                   \
    RANDOM_PREFIXES "PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>\n"                  \
                    "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n"                       \
                    "PREFIX owl: <http://www.w3.org/2002/07/owl#>\n"

/* Rules that tell the names of one thing apart. */
static const char USERS_RULES[] =
    "\n  - {if: '?x ex:p ?y FILTER(?x != ?y)', then: '?y ex:q ?x'}"
    "\n  - {if: '?x a ?c FILTER(REGEX(STR(?c), \"/B$\"))', then: '?x ex:r ex:d'}"
    "\n";

static const struct {
    const char *name;
    bool replaces_literals;
    const char *more;
} SETS[] = {
    {"rdfs-plus", false, ""},
    {"rdfs-plus", true, ""},
    {"rdfs-plus", false, USERS_RULES},
    {"owl-rl", false, ""},
};

static RhoRules *load_rules(size_t index, bool disguised)
{
    g_autoptr(GString) text = g_string_new(rho_rules_shipped_text(SETS[index].name));
    ck_assert(
        g_string_replace(text, "\nprefixes:\n", "\nprefixes:\n  ex: http://example.org/\n", 1));
    g_string_append(text, SETS[index].more);
    g_autoptr(GRegex) tests = g_regex_new(" FILTER\\(!isLiteral.*", 0, 0, NULL);
    g_autofree char *untested = g_regex_replace(tests, text->str, -1, 0, "", 0, NULL);
    if (SETS[index].replaces_literals)
        g_string_assign(text, untested);
    if (disguised)
        ck_assert(g_string_replace(text, "if: ?s owl:sameAs ?t .",
                                   "if: FILTER(true) ?s owl:sameAs ?t .", 1));
    g_autoptr(GError) error = NULL;
    RhoRules *rules = rho_rules_parse("rules", text->str, text->len, &error);
    ASSERT_NO_ERROR(error);
    return rules;
}

static const char *const TERMS[][4] = {
    {":a", ":b", ":c", ":d"},
    {":a", ":b", "_:x", "_:y"},
    {":A", ":B", ":C", ":D"},
    {":p", ":q", ":r", "_:x"},
    {":p", ":A", ":a", ":e"},
    {":p", ":q", "rdf:type", "rdfs:subClassOf"},
    {":r", "owl:sameAs", "rdfs:domain", "rdfs:range"},
};
static const char *const LITERALS[] = {"1", "2", "'x'"};
static const char *const AXIOMS[] = {
    ":p a owl:FunctionalProperty .",
    ":q a owl:InverseFunctionalProperty .",
    ":r a owl:TransitiveProperty .",
    ":p owl:inverseOf :r .",
    ":A owl:hasKey (:p :q) .",
    ":B owl:onProperty :q ; owl:maxCardinality 1 .",
    ":r rdfs:subPropertyOf owl:sameAs .",
    ":C owl:intersectionOf (:A :B) .",
    ":q owl:propertyChainAxiom (:p :r) .",
    ":D owl:onProperty :p ; owl:hasValue :a .",
};

static void append_graph(GRand *rand, int size, GString *out)
{
    random_triples(rand, RANDOM_TIDY, g_rand_int_range(rand, 1, 4 * size), out);
    for (int n = g_rand_int_range(rand, 0, size + 1); n > 0; n--) {
        const char *const *terms = PICK(rand, TERMS);
        const char *subject = terms[g_rand_int_range(rand, 0, 4)];
        const char *object = terms[g_rand_int_range(rand, 0, 4)];
        g_string_append_printf(out, "%s owl:sameAs %s .\n", subject,
                               g_rand_int_range(rand, 0, 6) ? object : PICK(rand, LITERALS));
    }
    if (g_rand_boolean(rand))
        g_string_append_printf(out, "%s\n", PICK(rand, AXIOMS));
}

static const struct {
    RhoDialect dialect;
    const char *pattern;
} PATTERNS[] = {
    {RHO_DIALECT_SPARQL, "{ ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } }"},
    {RHO_DIALECT_SPARQL, "{ ?x ?x ?o } UNION { ?x ?p ?x } UNION { ?s ?x ?x } UNION { ?x :q ?x }"},
    {RHO_DIALECT_SPARQL, "?a owl:sameAs ?x { ?x ?p ?o } UNION { ?s ?x ?o } UNION { ?s :p ?x }"},
    {RHO_DIALECT_SPARQL, "{ ?x !(:p|owl:sameAs) ?y } UNION { ?x !(:p|:q|^:r) ?z }"},
    {RHO_DIALECT_SPARQL, "{ ?x :q* ?y } UNION { :b (:p|^:r)? ?z } UNION { ?w :p+ ?w }"},
    {RHO_DIALECT_SPARQL,
     "{ SELECT DISTINCT ?p { ?s ?p ?o } } UNION { SELECT DISTINCT ?s { ?s :q [] } }"},
    {RHO_DIALECT_NSPARQL, "{ ?x edge ?y } UNION { ?x node-1 ?z } UNION { ?w self ?w }"},
    {RHO_DIALECT_NSPARQL, "{ ?x edge:::b ?y } UNION { ?x node:::b ?z }"},
    {RHO_DIALECT_NSPARQL, "?x (next::[next::rdfs:subPropertyOf / self:::q])+ ?y"},
    {RHO_DIALECT_NSPARQL, "?x next:::p / self:::b / (next-1 | edge::[next:::q]) ?y"},
    {RHO_DIALECT_NSPARQL, "?x self::[node::[self:::b | next:::r]] / next* ?y"},
    {RHO_DIALECT_RPL, "?x [PATH /q$/ (/b$/ _)*] ?y"},
    {RHO_DIALECT_RPL, "?x [PATH :p (_[not(EDGES :q)] :p)*] ?y"},
    {RHO_DIALECT_PSPARQL, "?x (?p . :q-)+ ?y"},
    {RHO_DIALECT_PSPARQL, "DEFINED BY ??path ?x (:q | :r)* ?y . ?x ??path ?y"},
    {RHO_DIALECT_PSPARQL, "CONSTRAINT c ]ALL ?n]: { ?n a :B FILTER(?n != :a) } ?x (#%c%)+ ?y"},
    {RHO_DIALECT_PSPARQL, "CONSTRAINT c [EDGE ?e]: { ?e ?v ?w FILTER(?e != :p) } ?x #%c% ?y"},
    {RHO_DIALECT_PSPARQL,
     "CONSTRAINT c ]ALL ?n]: { ?n :p ?v FILTER(COUNT(?v) < 3) } :b (:q%c%)+ ?y"},
};

static char *answer(const RhoReasoner *reasoner, const RhoQuery *query)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoResults) results =
        query ? rho_reasoner_query(reasoner, query, NULL, NULL, &error)
              : rho_reasoner_closure(reasoner, RHO_TRIPLES_INFERRED, NULL, &error);
    ASSERT_NO_ERROR(error);
    return results_text(results);
}

typedef struct {
    const char *about;
    const RhoReasoner *as_written;
    const RhoReasoner *merging[2]; /* On the closure, and by rewriting. */
} Comparison;

/* With NULL for `text` it compares the closures. Returns whether there was an answer. */
static bool compare(const Comparison *comparison, RhoDialect dialect, const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoParser) parser = rho_parser_new();
    rho_parser_set_dialect(parser, dialect);
    g_autoptr(RhoQuery) query =
        text ? rho_parser_read_text(parser, "query", text, strlen(text), &error) : NULL;
    ASSERT_NO_ERROR(error);
    g_autofree char *expected = answer(comparison->as_written, query);
    for (size_t i = 0; i < (text ? G_N_ELEMENTS(comparison->merging) : 1); i++) {
        g_autofree char *found = answer(comparison->merging[i], query);
        if (strcmp(found, expected) != 0)
            ck_abort_msg("%s\n%s\ngives %s\n%.900s\nand not\n%.900s", comparison->about,
                         text ? text : "the closure", i ? "by rewriting" : "on the closure", found,
                         expected);
    }
    return *expected;
}

static size_t check_seed(const RhoRules *rules, const RhoRules *disguised, int seed)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    g_autoptr(GString) schema = g_string_new(NULL);
    g_autoptr(GString) trig = g_string_new(NULL);
    append_graph(rand, 1, schema);
    append_graph(rand, 3, trig);
    g_string_append(trig, ":g1 {\n");
    append_graph(rand, 2, trig);
    g_string_append(trig, "}\n");
    g_autofree char *about = g_strdup_printf("seed %d\n%s\n%s", seed, schema->str, trig->str);
    g_autoptr(RhoData) data = data_from_text(trig->str, schema->str);
    g_autoptr(RhoReasoner) as_written =
        rho_reasoner_new(data, disguised, RHO_STRATEGY_CLOSURE, NULL);
    g_autoptr(RhoReasoner) merging = rho_reasoner_new(data, rules, RHO_STRATEGY_CLOSURE, NULL);
    g_autoptr(RhoReasoner) rewriting = rho_reasoner_new(data, rules, RHO_STRATEGY_REWRITE, NULL);
    Comparison comparison = {about, as_written, {merging, rewriting}};

    size_t n_answered = 0;
    for (size_t i = 0; i < 3; i++) {
        size_t index = (3 * (size_t)seed + i) % G_N_ELEMENTS(PATTERNS);
        g_autofree char *fixed =
            g_strdup_printf(PROLOGUE "SELECT * { %s }", PATTERNS[index].pattern);
        g_autofree char *random = random_query(rand, RANDOM_TIDY);
        n_answered += compare(&comparison, PATTERNS[index].dialect, fixed);
        n_answered += compare(&comparison, RHO_DIALECT_SPARQL, random);
    }
    compare(&comparison, RHO_DIALECT_SPARQL, NULL);
    return n_answered;
}

START_TEST(representatives_are_invisible)
{
    g_autoptr(RhoRules) rules = load_rules(_i, false);
    g_autoptr(RhoRules) disguised = load_rules(_i, true);
    size_t n_answered = 0;
    int n_cases = random_cases(60);
    for (int seed = 0; seed < n_cases; seed++)
        n_answered += check_seed(rules, disguised, seed + _i * n_cases);
    ck_assert_uint_gt(n_answered, 3 * n_cases);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, representatives_are_invisible, 0, G_N_ELEMENTS(SETS));
}
