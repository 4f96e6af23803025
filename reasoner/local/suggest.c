#include "reasoner/local/suggest.h"

#include "engine/algebra/path_parts.h"
#include "engine/base/edit_distance.h"
#include "rules/proof/owl_syntax.h"

enum {
    MAX_ABSENT = 16,
    MIN_MISSPELT = 3, /* Lengths of a local name. */
    MIN_TWICE_MISSPELT = 8,
    OTHER_NAMESPACE = 3, /* Distances, beyond those of edits. */
    TOO_FAR = 4,
};

typedef struct {
    const Dict *terms;
    size_t count;
    const char *iris[MAX_ABSENT];
} AbsentIris;

static void note_term(AbsentIris *absent, const char *term)
{
    if (!term || term_kind(term) != TERM_IRI || absent->count == MAX_ABSENT ||
        dict_find(absent->terms, span_of(term)))
        return;
    for (size_t i = 0; i < absent->count; i++)
        if (strcmp(absent->iris[i], term) == 0)
            return;
    absent->iris[absent->count++] = term;
}

static void note_test(const Test *test, void *absent)
{
    for (size_t i = 0; test->kind == TEST_TERMS && i < test->count; i++)
        note_term(absent, test->terms[i]);
}

static void note_expr(AbsentIris *absent, const Expr *expr)
{
    if (expr->kind == EXPR_TERM)
        note_term(absent, expr->term);
    for (size_t i = 0; i < expr->n_args; i++)
        note_expr(absent, expr->args[i]);
}

static void note_op(Op *op, void *absent)
{
    note_term(absent, op->s.term);
    note_term(absent, op->p.term);
    note_term(absent, op->o.term);
    if (op->kind == OP_GRAPH)
        note_term(absent, op->name.term);
    if (op->kind == OP_PATH)
        path_walk_tests(op->path, note_test, absent);
    if (op->expr)
        note_expr(absent, op->expr);
    for (size_t i = 0; op->kind == OP_VALUES && i < op->n_rows * op->n_vars; i++)
        note_term(absent, op->cells[i]);
}

static Span without_prefix(Span text, const char *prefix)
{
    size_t length = strlen(prefix);
    bool has = text.length >= length && memcmp(text.data, prefix, length) == 0;
    return has ? (Span){text.data + length, text.length - length} : text;
}

static Span strip_scheme(Span iri)
{
    Span rest = without_prefix(without_prefix(without_prefix(iri, "<"), "https://"), "http://");
    return without_prefix(rest, "www.");
}

static char fold(char c)
{
    return c == '#' ? '/' : g_ascii_tolower(c);
}

/* Compares from the end, where IRIs usually differ. */
static bool are_near(Span a, Span b)
{
    if (a.length != b.length)
        return false;
    for (size_t i = a.length; i-- > 0;)
        if (fold(a.data[i]) != fold(b.data[i]))
            return false;
    return true;
}

typedef struct {
    Span iri; /* Without its scheme. */
    Span namespace, local;
} IriParts;

static IriParts split_iri(Span term)
{
    size_t begin = term.length - 1;
    while (!strchr("</#:", term.data[begin - 1]))
        begin--;
    return (IriParts){
        strip_scheme(term), {term.data, begin}, {term.data + begin, term.length - 1 - begin}};
}

static bool have_same_digits(Span a, Span b)
{
    for (size_t i = 0, k = 0;; i++, k++) {
        while (i < a.length && !g_ascii_isdigit(a.data[i]))
            i++;
        while (k < b.length && !g_ascii_isdigit(b.data[k]))
            k++;
        if (i == a.length || k == b.length || a.data[i] != b.data[k])
            return i == a.length && k == b.length;
    }
}

static size_t distance_between(const IriParts *wanted, const IriParts *present)
{
    Span a = wanted->local, b = present->local;
    if (are_near(wanted->iri, present->iri))
        return 0;
    if (a.length < MIN_MISSPELT || !have_same_digits(a, b))
        return TOO_FAR;
    if (!span_equal(wanted->namespace, present->namespace))
        return span_equal(a, b) ? OTHER_NAMESPACE : TOO_FAR;
    size_t most = a.length < MIN_TWICE_MISSPELT ? 1 : 2;
    if (MAX(a.length, b.length) - MIN(a.length, b.length) > most)
        return TOO_FAR;
    size_t distance = edit_distance(a.data, a.length, b.data, b.length);
    return distance <= most ? distance : TOO_FAR;
}

/* A term of RDFS or OWL is spelt right, whatever the data has. */
static bool is_standard(const char *iri)
{
    return owl_triple_roles(iri, NULL) || owl_triple_roles(RDF("type"), iri) ||
           g_str_equal(iri, RDF("type"));
}

char *suggest_near_iris(Query *query, const Dict *terms)
{
    AbsentIris absent = {terms};
    query_walk(query, note_op, &absent);
    for (size_t i = 0; i < query->n_described; i++)
        note_term(&absent, query->described[i].term);
    struct {
        IriParts wanted;
        size_t distance;
        Id nearest;
    } best[MAX_ABSENT];
    for (size_t i = 0; i < absent.count; i++) {
        best[i].wanted = split_iri(span_of(absent.iris[i]));
        best[i].distance = TOO_FAR;
        best[i].nearest = NO_ID;
    }
    for (Id id = NO_ID + 1; id < dict_end(terms) && absent.count; id++) {
        if (dict_kind(terms, id) != TERM_IRI)
            continue;
        IriParts present = split_iri(dict_text(terms, id));
        for (size_t i = 0; i < absent.count; i++) {
            size_t distance = distance_between(&best[i].wanted, &present);
            if (distance < best[i].distance) {
                best[i].distance = distance;
                best[i].nearest = id;
            }
        }
    }
    GString *lines = g_string_new(NULL);
    for (size_t i = 0; i < absent.count; i++)
        if (best[i].nearest && (best[i].distance == 0 || !is_standard(absent.iris[i])))
            g_string_append_printf(lines, "%s is not in the data; did you mean %s?\n",
                                   absent.iris[i], dict_text(terms, best[i].nearest).data);
    return g_string_free(lines, lines->len == 0);
}
