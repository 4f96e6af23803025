#include "tests/support/random_rules.h"

#include <stdbool.h>

#define PICK(rand, ...)                                                                            \
    ((const char *[]){__VA_ARGS__})[g_rand_int_range(                                              \
        rand, 0, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))]

static bool one_in(GRand *rand, int n)
{
    return g_rand_int_range(rand, 0, n) == 0;
}

static const char *random_predicate(GRand *rand, RuleTerms terms)
{
    if (terms != RULE_TERMS_PLAIN && one_in(rand, 3))
        return terms == RULE_TERMS_SCHEMA && one_in(rand, 2)
                   ? PICK(rand, "rdfs:subClassOf", "rdfs:subPropertyOf", "rdfs:domain",
                          "rdfs:range", "owl:inverseOf", "owl:sameAs")
                   : "rdf:type";
    return PICK(rand, ":p", ":p", ":q", ":r");
}

static const char *random_class(GRand *rand)
{
    return PICK(rand, ":A", ":A", ":B", ":C");
}

static const char *random_node(GRand *rand, RuleTerms terms)
{
    if (terms != RULE_TERMS_PLAIN && one_in(rand, 8))
        return random_class(rand);
    return one_in(rand, 5) ? random_predicate(rand, terms)
                           : PICK(rand, ":a", ":b", ":c", ":d", ":e");
}

void random_rule_triple(GRand *rand, RuleTerms terms, GString *out)
{
    g_string_append_printf(out, "%s ", random_node(rand, terms));
    if (terms != RULE_TERMS_PLAIN && one_in(rand, 5)) {
        g_string_append_printf(out, "a %s . ", random_class(rand));
        return;
    }
    g_string_append_printf(out, "%s ", random_predicate(rand, terms));
    g_string_append_printf(out, "%s . ",
                           one_in(rand, 8) ? PICK(rand, "1", "2", "[]") : random_node(rand, terms));
}

typedef struct {
    GRand *rand;
    GString *out;
    GPtrArray *bound;
    RuleTerms terms;
    bool in_head;
} Writer;

static const char *bound_variable(const Writer *writer)
{
    GPtrArray *bound = writer->bound;
    return bound->len ? bound->pdata[g_rand_int_range(writer->rand, 0, (int)bound->len)] : ":a";
}

static void append_place(const Writer *writer, const char *term, bool variable)
{
    if (variable && !writer->in_head)
        g_ptr_array_add(writer->bound, (char *)(term = PICK(writer->rand, "?x", "?y", "?z", "?w")));
    else if (variable)
        term = bound_variable(writer);
    g_string_append_printf(writer->out, "%s ", term);
}

static void append_node(const Writer *writer)
{
    const char *term = random_node(writer->rand, writer->terms);
    append_place(writer, term, !one_in(writer->rand, 6));
}

static void append_path(const Writer *writer, int depth)
{
    GRand *rand = writer->rand;
    if (!depth || one_in(rand, 3)) {
        g_string_append(writer->out,
                        PICK(rand, ":p", ":q", ":r", "^:p", "^:q", "!:p", "!(:q|^:r)"));
        return;
    }
    g_string_append(writer->out, "((");
    append_path(writer, depth - 1);
    if (one_in(rand, 2)) {
        g_string_append(writer->out, PICK(rand, "/", "|"));
        append_path(writer, depth - 1);
    }
    g_string_append(writer->out, PICK(rand, ")*)", ")+)", ")+)", ")?)"));
}

static void append_atom(const Writer *writer)
{
    int kind = g_rand_int_range(writer->rand, 0, 12);
    append_node(writer);
    if (writer->terms != RULE_TERMS_PLAIN && one_in(writer->rand, 4)) {
        const char *class = random_class(writer->rand);
        g_string_append(writer->out, "a ");
        append_place(writer, class, one_in(writer->rand, 4));
        g_string_append(writer->out, ". ");
        return;
    }
    if (kind == 0) {
        g_string_append(writer->out, ":three ( ");
        append_node(writer);
    } else if (kind == 1) {
        g_string_append(writer->out, ":two ");
    } else if (kind < 4 && !writer->in_head) {
        append_path(writer, 2);
        g_string_append_c(writer->out, ' ');
    } else {
        append_place(writer, random_predicate(writer->rand, writer->terms), kind > 9);
    }
    append_node(writer);
    g_string_append(writer->out, kind == 0 ? ") . " : ". ");
}

static void append_rule(GRand *rand, RuleTerms terms, GString *out)
{
    g_autoptr(GPtrArray) bound = g_ptr_array_new();
    Writer writer = {.rand = rand, .out = out, .bound = bound, .terms = terms};
    g_string_append(out, "- if: |\n    ");
    for (int n = g_rand_int_range(rand, 1, 4); n > 0; n--)
        append_atom(&writer);
    if (one_in(rand, 4)) {
        const char *a = bound_variable(&writer), *b = bound_variable(&writer);
        const char *test = PICK(rand, "!sameTerm(_, #)", "_ != #", "isIRI(_)", "isLiteral(_)",
                                "!isLiteral(_)", "STR(_) < STR(#)");
        g_autoptr(GString) filter = g_string_new(test);
        g_string_replace(filter, "_", a, 0);
        g_string_replace(filter, "#", b, 0);
        g_string_append_printf(out, "FILTER(%s)", filter->str);
    }
    g_string_append(out, "\n  then: |\n    ");
    writer.in_head = true;
    if (one_in(rand, 10))
        g_string_append(out, "false");
    else
        for (int n = 1 + one_in(rand, 5); n > 0; n--)
            append_atom(&writer);
    g_string_append_c(out, '\n');
}

/* ---- Beyond Datalog ---- */

/* In these, @ is a group of atoms, _ and # are variables in scope, and ?N is a new variable. */
static const char *const step_forms[] = {
    "FILTER NOT EXISTS { @ }",
    "FILTER NOT EXISTS { @ }",
    "FILTER NOT EXISTS { { @ } UNION { @ } }",
    "FILTER NOT EXISTS { @ FILTER NOT EXISTS { @ } }",
    "FILTER EXISTS { @ }",
    "FILTER(isLiteral(_) || NOT EXISTS { @ })",
    "MINUS { @ }",
    "OPTIONAL { _ :q ?N }",
    "OPTIONAL { ?N :p _ . @ }",
    "BIND(EXISTS { @ } AS ?N)",
    "BIND(IF(isIRI(_), #, :e) AS ?N)",
    "BIND(IF(_ < 4, _ + 1, 1 / 0) AS ?N)",
    "BIND(IF(sameTerm(_, #), :fresh, :B) AS ?N) ?N :p? _ .",
    "VALUES (_ ?N) { (:a :b) (:b 1) (UNDEF :c) }",
    "{ SELECT (COUNT(*) AS ?N) { @ } }",
    "{ SELECT _ (COUNT(*) AS ?N) { _ :p [] . @ } GROUP BY _ }",
    "{ SELECT _ (COUNT(DISTINCT ?o) AS ?N) { _ :q|^:p ?o } GROUP BY _ }",
    "{ SELECT _ (COUNT(?o) AS ?N) { _ :p [] OPTIONAL { _ :r ?o } } GROUP BY _ }",
    "{ SELECT _ (COUNT(*) AS ?N) { _ a ?o } GROUP BY _ HAVING(COUNT(*) > 1) }",
};

/* An atom with a constant class or predicate, as few others can be stratified. */
static void append_simple_atom(const Writer *writer)
{
    GRand *rand = writer->rand;
    append_node(writer);
    if (one_in(rand, 3)) {
        const char *class = writer->in_head ? PICK(rand, ":C", ":D", ":D") : random_class(rand);
        g_string_append_printf(writer->out, "a %s . ", one_in(rand, 8) ? ":D" : class);
        return;
    }
    append_place(writer,
                 writer->in_head ? PICK(rand, ":r", ":s", ":s", ":t", ":t")
                                 : PICK(rand, ":p", ":p", ":q", ":q", ":r", ":s", ":p+", ":two"),
                 false);
    append_node(writer);
    g_string_append(writer->out, ". ");
}

static void append_step(const Writer *writer, const char *fresh)
{
    GRand *rand = writer->rand;
    const char *form = step_forms[g_rand_int_range(rand, 0, G_N_ELEMENTS(step_forms))];
    const char *a = bound_variable(writer), *b = bound_variable(writer);
    g_autoptr(GPtrArray) local = g_ptr_array_new();
    Writer inner = *writer;
    inner.bound = local;
    for (const char *at = form; *at; at++) {
        if (*at == '@') {
            for (int n = 1 + one_in(rand, 3); n > 0; n--)
                (one_in(rand, 8) ? append_atom : append_simple_atom)(&inner);
        } else if (*at == '_' || *at == '#') {
            g_string_append(writer->out, *at == '_' ? a : b);
        } else if (g_str_has_prefix(at, "?N")) {
            g_string_append(writer->out, fresh);
            at++;
        } else {
            g_string_append_c(writer->out, *at);
        }
    }
    g_string_append_c(writer->out, ' ');
    for (int n = 0; n < 3 && strstr(form, "?N"); n++)
        g_ptr_array_add(writer->bound, (char *)fresh);
}

void random_rule_with_steps(GRand *rand, RuleTerms terms, GString *out)
{
    g_autoptr(GPtrArray) bound = g_ptr_array_new();
    Writer writer = {.rand = rand, .out = out, .bound = bound, .terms = terms};
    g_string_append(out, "- if: |\n    ");
    while (!bound->len || one_in(rand, 4))
        (one_in(rand, 3) ? append_atom : append_simple_atom)(&writer);
    append_step(&writer, "?m");
    if (one_in(rand, 4))
        append_simple_atom(&writer);
    if (one_in(rand, 3))
        append_step(&writer, "?n");
    g_string_append(out, "\n  then: |\n    ");
    writer.in_head = true;
    (one_in(rand, 6) ? append_atom : append_simple_atom)(&writer);
    g_string_append_c(out, '\n');
}

/* Rules that the engine optimises, and near misses. */
static const char *const shaped_rules[][2] = {
    {"?x :p ?y . ?y :p ?z", "?x :p ?z"},
    {"?y :p ?z . ?x :p ?y", "?x :p ?z"},
    {"?x :q ?y . ?y :q ?z", "?x :q ?z"},
    {"?w :r :a . ?x ?w ?y . ?y ?w ?z", "?x ?w ?z"},
    {"?w :r ?w . ?x :q ?y . ?y :q ?z", "?x :q ?z"},
    {"?x ?w ?y . ?y ?w ?z", "?x ?w ?z"},
    {"?x :p ?y . ?y :p ?z . ?y :q ?w", "?x :p ?z"},
    {"?x :p ?y . ?y :p ?z FILTER(?x != ?z)", "?x :p ?z"},
    {"?x :p ?y", "?y :p ?x"},
    {"?x :p ?y . ?z :q ?x", "?z :q ?y"},
    {"?x :p ?y . ?y :r ?z", "?x :r ?z"},
    {"?x :p ?y . ?z ?x ?w", "?z ?y ?w"},
    {"?x :p ?y . ?x ?w ?z", "?y ?w ?z"},
    {"?x :p ?y . ?x :q ?x", "?x :q ?y"},
    {"?x :p ?y . ?z :q ?x", "?z :r ?y"},
    {"?x :q ?y . ?x ?w ?z", "?y ?w ?z"},
    {"?x :q ?y . ?z ?w ?x", "?z ?w ?y"},
    {"?x :p ?y . ?y :p ?x", "?x :r ?y"},
    {"?x :r ?y", "?x :p ?y . ?y :p ?x"},
    {"?x :r ?y . ?z :q ?x", "?z :q ?y"},
    {"?w :r ?x . ?z ?w ?y", "?z :q ?x"},
    {"?x :p ?y . ?z :r ?x", "?z :r ?y"},
    {"?x :q :a", "?x :p ?x"},
};

/* Rules that a path can express, and their neighbours that none can. */
static const char *const recursive_rules[][2] = {
    {"?x :q ?y", "?x :p ?y"},
    {"?x :p ?y", "?y :r ?x"},
    {"?x :p ?y . ?y :q ?z", "?x :r ?z"},
    {"?x :p ?y . ?y :q ?z", "?x :p ?z"},
    {"?x :q ?y . ?y :p ?z", "?x :p ?z"},
    {"?x :r ?y . ?y :q ?z", "?x :p ?z"},
    {"?x :q ?y . ?z :p ?y", "?x :p ?z"},
    {"?x :q ?y . ?y :p ?z . ?z :r ?w", "?x :p ?w"},
    {"?x :q ?y . ?y :p ?z . ?w :q ?z", "?x :p ?w"},
    {"?x :p ?y . ?y :q ?z . ?z :p ?w", "?x :p ?w"},
    {"?x :p ?y . ?x :q ?y", "?x :r ?y"},
    {"?x :p ?y . ?y :p ?z . ?y a :A", "?x :p ?z"},
    {"?x :p ?y . ?y a :A", "?x a :A"},
    {"?x :q ?y . ?x a :A", "?y a :B"},
    {"?x :r ?y . ?y a :B", "?x a :A"},
    {"?x :p ?y . ?x :q ?z . ?y a :A . ?z a :A", "?x a :A"},
    {"?x a :A . ?x a :B", "?x a :C"},
    {"?x a :C", "?x a :A"},
    {"?x a :A . ?y a :B", "?x :p ?y"},
    {"?x a :B", "?x :q ?x"},
    {"?x a :B", "?x :r :a"},
    {"?x :p ?x", "?x a :B"},
    {"?x :p ?y . ?y a ?c", "?x a ?c"},
    {"?x a ?c . ?c :r ?d", "?x a ?d"},
    {"?x :q ?y", "?x a ?y"},
    {"?w a :A . ?x ?w ?y", "?y ?w ?x"},
    {"?x :p+ ?y . ?y a :A", "?x :q ?y"},
    {"?x :q/:p* ?y", "?x :p ?y"},
};

void random_rule(GRand *rand, RuleTerms terms, GString *out)
{
    const char *const *rule =
        terms != RULE_TERMS_PLAIN && !one_in(rand, 3)
            ? recursive_rules[g_rand_int_range(rand, 0, G_N_ELEMENTS(recursive_rules))]
            : shaped_rules[g_rand_int_range(rand, 0, G_N_ELEMENTS(shaped_rules))];
    if (one_in(rand, 2))
        append_rule(rand, terms, out);
    else
        g_string_append_printf(out, "- if: %s\n  then: %s\n", rule[0], rule[1]);
}

void random_rule_triples(GRand *rand, int count, GString *out)
{
    for (int i = 0; i < count; i++)
        random_rule_triple(rand, RULE_TERMS_PLAIN, out);
}

char *random_rules(GRand *rand)
{
    GString *out = g_string_new(RANDOM_RULES_HEADER "axioms: '");
    random_rule_triples(rand, g_rand_int_range(rand, 0, 2), out);
    g_string_append(out, "'\nrules:\n");
    for (int n = g_rand_int_range(rand, 1, 6); n > 0; n--)
        random_rule(rand, RULE_TERMS_PLAIN, out);
    return g_string_free(out, FALSE);
}

char *random_rules_with_equality(GRand *rand)
{
    static const char *const congruence[][4] = {
        {"?x :r ?y", "", "!isLiteral(?y)", "?y :r ?x"},
        {"?x :r ?y .", "?y :r ?z .", "!isLiteral(?y)", "?x :r ?z"},
        {"?s :r ?t .", "?s ?p ?o .", "!isLiteral(?s) && !isLiteral(?t)", "?t ?p ?o"},
        {"?p :r ?t .", "?s ?p ?o .", "!isLiteral(?p) && !isLiteral(?t)", "?s ?t ?o"},
        {"?o :r ?t .", "?s ?p ?o .", "!isLiteral(?o)", "?s ?p ?t"},
    };
    GString *out = g_string_new(NULL);
    g_autofree char *others = random_rules(rand);
    g_string_append(out, others);
    if (one_in(rand, 3))
        g_string_append(out, "- if: ?x :q ?y, ?z FILTER(!sameTerm(?y, ?z))\n  then: ?y :r ?z\n");
    bool tests_literals = one_in(rand, 2);
    for (size_t i = 0; i < G_N_ELEMENTS(congruence); i++) {
        bool swapped = one_in(rand, 2);
        g_string_append_printf(out, "- if: %s %s", congruence[i][swapped], congruence[i][!swapped]);
        if (tests_literals)
            g_string_append_printf(out, " FILTER(%s)", congruence[i][2]);
        g_string_append_printf(out, "\n  then: %s\n", congruence[i][3]);
    }
    return g_string_free(out, FALSE);
}
