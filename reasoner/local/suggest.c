#include "reasoner/local/suggest.h"

#include "engine/algebra/path_parts.h"

enum {
    MAX_ABSENT = 16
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

char *suggest_near_iris(Query *query, const Dict *terms)
{
    AbsentIris absent = {terms};
    query_walk(query, note_op, &absent);
    for (size_t i = 0; i < query->n_described; i++)
        note_term(&absent, query->described[i].term);
    Span wanted[MAX_ABSENT];
    for (size_t i = 0; i < absent.count; i++)
        wanted[i] = strip_scheme(span_of(absent.iris[i]));

    GString *lines = g_string_new(NULL);
    for (Id id = NO_ID + 1; id < dict_end(terms) && absent.count; id++) {
        if (dict_kind(terms, id) != TERM_IRI)
            continue;
        Span present = strip_scheme(dict_text(terms, id));
        for (size_t i = absent.count; i-- > 0;) {
            if (!are_near(wanted[i], present))
                continue;
            g_string_append_printf(lines, "%s is not in the data; did you mean %s?\n",
                                   absent.iris[i], dict_text(terms, id).data);
            absent.iris[i] = absent.iris[--absent.count];
            wanted[i] = wanted[absent.count];
        }
    }
    return g_string_free(lines, lines->len == 0);
}
