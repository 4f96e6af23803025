#include "tests/support/random_rdf.h"

#define PICK(rand, list) ((list)[g_rand_int_range((rand), 0, G_N_ELEMENTS(list))])

static const char *const VOCABULARY[] = {"rdf:type", "rdfs:subClassOf", "rdfs:subPropertyOf",
                                         "rdfs:domain", "rdfs:range"};
static const char *const MORE_VOCABULARY[] = {
    "rdfs:Class",  "rdf:Property", "rdfs:Resource", "rdfs:Datatype",
    "rdfs:member", "rdf:_1",       "rdfs:Literal",  "rdfs:ContainerMembershipProperty"};
static const char *const OWL_PREDICATES[] = {"rdf:type",
                                             "rdf:type",
                                             "rdf:type",
                                             "owl:sameAs",
                                             "owl:sameAs",
                                             "rdfs:subClassOf",
                                             "rdfs:subClassOf",
                                             "rdfs:subPropertyOf",
                                             "rdfs:domain",
                                             "rdfs:range",
                                             "owl:equivalentClass",
                                             "owl:equivalentProperty"};
static const char *const MORE_OWL[] = {"owl:Thing",     "owl:Nothing",    "owl:Class",
                                       "owl:inverseOf", "owl:onProperty", "owl:TransitiveProperty",
                                       "rdf:first"};
static const char *const THINGS[] = {":a", ":b", ":c", ":d"};
static const char *const CLASSES[] = {":A", ":B", ":C", ":D"};
static const char *const PROPERTIES[] = {":p", ":q", ":r"};
static const char *const LITERALS[] = {"1", "2", "\"x\"", "\"x\"@en"};
static const char *const BLANKS[] = {"_:x", "_:y"};

static bool chance(GRand *rand, int percent)
{
    return g_rand_int_range(rand, 0, 100) < percent;
}

static const char *any_iri(GRand *rand, RandomStyle style)
{
    if (style == RANDOM_RDFS && chance(rand, 35))
        return PICK(rand, MORE_VOCABULARY);
    if (style == RANDOM_OWL && chance(rand, 25))
        return chance(rand, 50) ? PICK(rand, OWL_PREDICATES) : PICK(rand, MORE_OWL);
    if (style != RANDOM_TIDY && style != RANDOM_OWL && chance(rand, 60))
        return PICK(rand, VOCABULARY);
    return chance(rand, 33)   ? PICK(rand, THINGS)
           : chance(rand, 50) ? PICK(rand, CLASSES)
                              : PICK(rand, PROPERTIES);
}

/* `usual`, or now and then a term that has no business there. */
static const char *node(GRand *rand, RandomStyle style, const char *usual, bool object)
{
    if (chance(rand, style == RANDOM_TIDY ? 8 : 35))
        return any_iri(rand, style);
    if (chance(rand, 8))
        return PICK(rand, BLANKS);
    return object && chance(rand, usual[1] >= 'a' && usual[1] <= 'd' ? 25 : 6)
               ? PICK(rand, LITERALS)
               : usual;
}

void random_triples(GRand *rand, RandomStyle style, int count, GString *out)
{
    for (int i = 0; i < count; i++) {
        const char *shapes[][3] = {
            {PICK(rand, THINGS), PICK(rand, PROPERTIES), PICK(rand, THINGS)},
            {PICK(rand, THINGS), PICK(rand, PROPERTIES), PICK(rand, THINGS)},
            {PICK(rand, THINGS), "rdf:type", PICK(rand, CLASSES)},
            {PICK(rand, CLASSES), "rdfs:subClassOf", PICK(rand, CLASSES)},
            {PICK(rand, PROPERTIES), "rdfs:subPropertyOf", PICK(rand, PROPERTIES)},
            {PICK(rand, PROPERTIES), "rdfs:subPropertyOf", PICK(rand, PROPERTIES)},
            {PICK(rand, PROPERTIES), "rdfs:domain", PICK(rand, CLASSES)},
            {PICK(rand, PROPERTIES), "rdfs:range", PICK(rand, CLASSES)},
        };
        const char **shape = PICK(rand, shapes);
        const char *subject = node(rand, style, shape[0], false);
        const char *predicate = chance(rand, 5) ? any_iri(rand, style) : shape[1];
        g_string_append_printf(out, "%s %s %s .\n", subject, predicate,
                               node(rand, style, shape[2], true));
    }
}

/* Queries grow from a grammar. In a production, `$` and a letter stand for a symbol, and $N for a
 * new variable. */

static const char *const QUERIES[] = {
    "SELECT * { $G }",
    "SELECT * { $T }",
    "SELECT $V { $G }",
    "SELECT DISTINCT ?x ?y { $G }",
    "SELECT DISTINCT $V { $T $T }",
    "SELECT (COUNT(DISTINCT $V) AS ?n) { $G }",
    "SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT *) AS ?m) { $G }",
    "SELECT ?x ($A AS ?n) { $G } GROUP BY ?x",
    "SELECT ?x (COUNT(?y) AS ?n) { $G } GROUP BY ?x HAVING (COUNT(*) > 1)",
    "SELECT ?x ?y ($E AS ?e) { $G } ORDER BY DESC(?x) ?y ?e OFFSET 1 LIMIT 3",
    "ASK { $G }",
    "CONSTRUCT { ?x :made ?y . ?y ?z :made } WHERE { $G }",
    "CONSTRUCT WHERE { $V $P $O }",
    "DESCRIBE ?x :a WHERE { $G }",
};
static const char *const GROUPS[] = {
    "$T",
    "$T $T",
    "$T { $G }",
    "?x $P ?y . ?y $P ?z . ?z $V [ $P ?x ] .",
    "{ $G } UNION { $G }",
    "$T OPTIONAL { $G }",
    "$T OPTIONAL { $G FILTER($C) }",
    "$T MINUS { $G }",
    "{ $G } FILTER($C)",
    "$T FILTER EXISTS { $G }",
    "$T FILTER NOT EXISTS { $G }",
    "$T { BIND($E AS ?z) }",
    "{ SELECT ?x ?y ($E AS $N) { $G } }",
    "VALUES ?x { $I $I UNDEF :absent } $T",
    "$T VALUES (?y ?z) { ($I UNDEF) ($I $I) }",
    "GRAPH ?g { $G }",
    "$T GRAPH :g1 { $G }",
    "$T { SELECT DISTINCT ?x { $G } }",
    "{ SELECT ?x (COUNT(*) AS $N) { $G } GROUP BY ?x } $T",
    "{ SELECT ?y { $G } ORDER BY ?y LIMIT 2 } $T",
};
static const char *const TRIPLES[] = {
    "$S $P $O .", "$S $P $O .", "$V a $V .",  "$V a $K .",  "$S $V $O .",
    "$S $V $O .", "$S $R $O .", "$S $R $O .", "$V $P [] .", "[ a $V ] $P $V .",
};
static const char *const ROUTES[] = {
    "$P", "^$P", "($R)*", "($R)+", "($R)?", "($R/$R)", "($R|$R)", "^($R)", "!$P", "!($P|^$P)",
};
static const char *const CONDITIONS[] = {
    "bound($V)",      "$V != $V",
    "$V = $I",        "isIRI($V)",
    "!isLiteral($V)", "sameTerm($V, $I)",
    "$V > 1",         "$V IN ($I, $I, 1)",
    "($C || $C)",     "($C && $C)",
    "isBlank($V)",    "!($C)",
    "EXISTS { $T }",  "regex(str($V), 'a|Of')",
};
static const char *const EXPRESSIONS[] = {
    "$V", "$I", "STR($I)", "($V + 1)", "IF($C, $E, $E)", "COALESCE($V, $E)", "DATATYPE($V)", "($C)",
};
static const char *const AGGREGATES[] = {
    "COUNT(DISTINCT ?y)",
    "SUM(IF($C, 1, 2))",
    "MIN(?y)",
    "MAX(?z)",
    "AVG(?y)",
    "COUNT($E)",
    "STRLEN(GROUP_CONCAT(STR(bound(?y))))",
};
static const char *const VARIABLES[] = {"?x", "?x", "?y", "?y", "?z"};

static const char *produce(GRand *rand, RandomStyle style, char symbol, int depth)
{
    bool deep = depth > 3;
    switch (symbol) {
    case 'G':
        return deep ? "$T" : PICK(rand, GROUPS);
    case 'T':
        return PICK(rand, TRIPLES);
    case 'R':
        return depth > 5 ? "$P" : PICK(rand, ROUTES);
    case 'C':
        return depth > 5 ? "bound($V)" : PICK(rand, CONDITIONS);
    case 'E':
        return deep ? "$V" : PICK(rand, EXPRESSIONS);
    case 'A':
        return PICK(rand, AGGREGATES);
    case 'S':
        return chance(rand, 80) ? "$V" : "$I";
    case 'O':
        return chance(rand, 95) ? "$S" : PICK(rand, LITERALS);
    case 'P':
        if (style == RANDOM_OWL)
            return chance(rand, 65)   ? PICK(rand, PROPERTIES)
                   : chance(rand, 90) ? PICK(rand, OWL_PREDICATES)
                                      : "$I";
        return chance(rand, 50)   ? PICK(rand, VOCABULARY)
               : chance(rand, 90) ? PICK(rand, PROPERTIES)
                                  : "$I";
    case 'K':
        return chance(rand, 75) ? PICK(rand, CLASSES) : "$I";
    case 'I':
        return chance(rand, 50) ? PICK(rand, THINGS) : any_iri(rand, style);
    default:
        return PICK(rand, VARIABLES);
    }
}

static void expand(GRand *rand, RandomStyle style, const char *text, int depth, GString *out)
{
    for (; *text; text++) {
        if (*text != '$')
            g_string_append_c(out, *text);
        else if (*++text == 'N')
            g_string_append_printf(out, "?new%zu", out->len);
        else
            expand(rand, style, produce(rand, style, *text, depth), depth + 1, out);
    }
}

char *random_query(GRand *rand, RandomStyle style)
{
    GString *out = g_string_new(NULL);
    expand(rand, style, PICK(rand, QUERIES), g_rand_int_range(rand, 1, 4), out);
    return g_string_free(out, FALSE);
}

void random_query_part(GRand *rand, RandomStyle style, const char *text, GString *out)
{
    expand(rand, style, text, 2, out);
}

typedef struct {
    GRand *rand;
    Arena *arena;
    const char *const *terms;
    size_t n_terms;
} PathMaker;

static const Path *make_path(const PathMaker *maker, int depth);

static const Test *make_test(const PathMaker *maker, int depth)
{
    GRand *rand = maker->rand;
    const char *two[2];
    for (size_t i = 0; i < 2; i++)
        two[i] = maker->terms[g_rand_int_range(rand, 0, (int)maker->n_terms)];
    switch (g_rand_int_range(rand, 0, depth > 0 ? 10 : 6)) {
    case 0:
    case 1:
        return test_any();
    case 2:
        return test_kinds(maker->arena, (unsigned)g_rand_int_range(rand, 1, 7));
    case 6:
    case 7:
        return test_path(maker->arena, make_path(maker, depth - 1));
    case 8:
        return test_not(maker->arena, make_test(maker, depth - 1));
    case 9: {
        const Test *first = make_test(maker, depth - 1);
        return test_all(maker->arena, (const Test *[]){first, make_test(maker, depth - 1)}, 2);
    }
    default:
        return test_terms(maker->arena, two, chance(rand, 60) ? 1 : 2);
    }
}

static const Path *make_path(const PathMaker *maker, int depth)
{
    static const Axis axes[] = {AXIS_NEXT, AXIS_NEXT, AXIS_NEXT, AXIS_SELF, AXIS_EDGE, AXIS_NODE};
    GRand *rand = maker->rand;
    PathKind kind = depth > 0 ? g_rand_int_range(rand, PATH_STEP, PATH_OPTIONAL + 1) : PATH_STEP;
    if (kind == PATH_STEP) {
        const Test *test = make_test(maker, depth);
        Axis axis = PICK(rand, axes);
        return path_step(maker->arena, axis, chance(rand, 30), test);
    }
    const Path *first = make_path(maker, depth - 1);
    if (kind == PATH_SEQUENCE)
        return SEQUENCE(maker->arena, first, make_path(maker, depth - 1));
    if (kind == PATH_ALTERNATIVE)
        return ALTERNATIVE(maker->arena, first, make_path(maker, depth - 1));
    return path_repeat(maker->arena, kind, first);
}

const Path *random_path(GRand *rand, Arena *arena, const char *const *terms, size_t n_terms,
                        int depth)
{
    return make_path(&(PathMaker){rand, arena, terms, n_terms}, depth);
}

int random_cases(int usual)
{
    const char *scale = g_getenv("RHOPATH_RANDOM_SCALE");
    return scale ? (int)(usual * g_ascii_strtod(scale, NULL)) : usual;
}
