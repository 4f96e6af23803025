/* Turtle and TriG, through the whole loader. The query parser is the oracle, since a
 * CONSTRUCT template is Turtle. */
#include "engine/base/text.h"
#include "engine/rdf/vocab.h"
#include "engine/syntax/parse.h"
#include "tests/fuzz/loaded.h"

#include <stdlib.h>

static const char *const PREFIXES[][2] = {
    {"", "y:"},   {"ex", "z:"},    {"true", "t:"},    {"Q_", "q:"},    {"e", "e:"},
    {"é·", "u:"}, {"rdf", RDF_NS}, {"rdfs", RDFS_NS}, {"owl", OWL_NS}, {"xsd", XSD_NS},
};

static char *load(Span input)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(PREFIXES); i++)
        if (memmem(input.data, input.length, PREFIXES[i][0], strlen(PREFIXES[i][0])))
            g_string_append_printf(text, "PREFIX %s: <%s>\n", PREFIXES[i][0], PREFIXES[i][1]);
    span_append(text, input);
    return loaded_text((Span){text->str, text->len}, (LoadOptions){RDF_SYNTAX_TRIG});
}

/* NULL if it is refused, or holds what only a template may. */
static char *read_as_template(Span input)
{
    g_autoptr(Prefixes) prefixes = prefixes_new();
    for (size_t i = 0; i < G_N_ELEMENTS(PREFIXES); i++)
        prefixes_set(prefixes, PREFIXES[i][0], PREFIXES[i][1]);
    g_autofree char *text = g_strndup(input.data, input.length);
    g_autoptr(Query) query =
        parse_template(&(Source){"input", text, input.length},
                       &(ParseOptions){DIALECT_SPARQL, FUZZ_BASE, prefixes}, NULL);
    g_autoptr(GString) out = g_string_new(NULL);
    for (size_t i = 0; query && i < query->n_template; i++) {
        TemplateTriple triple = query->template[i];
        if (!triple.s.term || !triple.p.term || !triple.o.term ||
            term_kind(triple.s.term) == TERM_LITERAL)
            return NULL;
        append_masked(out, triple.s.term);
        append_masked(out, triple.p.term);
        append_masked(out, triple.o.term);
        g_string_append_c(out, '\n');
    }
    return query ? g_strdup(out->str) : NULL;
}

static bool have_same_lines(const char *a, const char *b)
{
    g_auto(GStrv) left = g_strsplit(a, "\n", -1);
    g_auto(GStrv) right = g_strsplit(b, "\n", -1);
    qsort(left, g_strv_length(left), sizeof *left, text_order);
    qsort(right, g_strv_length(right), sizeof *right, text_order);
    return g_strv_equal((const char *const *)left, (const char *const *)right);
}

/* Whether the text is free of the words, in any letter case. */
static bool lacks(Span input, const char *const *words)
{
    g_autofree char *lower = g_ascii_strdown(input.data, (gssize)input.length);
    for (; *words; words++)
        if (strstr(lower, *words))
            return false;
    return true;
}

static void compare_with_template(Span input, const char *loaded)
{
    /* Directives and graphs, and escapes, which a query may have anywhere. */
    if (!g_utf8_validate_len(input.data, input.length, NULL) ||
        !lacks(input, (const char *[]){"prefix", "base", "{", "\\u", NULL}))
        return;
    g_autofree char *judged = read_as_template(input);
    REQUIRE(!loaded || (judged && have_same_lines(loaded, judged)),
            "as Turtle:\n%s\nas a template:\n%s", loaded, judged ? judged : "an error");
    /* A template may have TRUE, a list on its own, and no last full stop. */
    REQUIRE(loaded || !judged || !lacks(input, (const char *[]){"true", "false", ")", "#", NULL}) ||
                input.length < 2 || memcmp(input.data + input.length - 2, " .", 2) != 0,
            "refused as Turtle, but as a template:\n%s", judged);
}

bool fuzz_turtle(Span input)
{
    g_autofree char *statements = load(input);
    compare_with_template(input, statements);
    return statements != NULL;
}
