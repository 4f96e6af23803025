#include "tests/fuzz/loaded.h"

#include "engine/rdf/iri.h"
#include "engine/rdf/names.h"

/* Only a store's reply may have an IRI with escapes. */
static void check_iri(Span iri, bool from_store)
{
    g_autoptr(GString) plain = g_string_new(NULL);
    g_autoptr(GString) again = g_string_new(NULL);
    REQUIRE(from_store || iri_is_writable(iri), "a bad IRI: %.*s", (int)iri.length, iri.data);
    term_append_unescaped(plain, iri);
    iri_append_escaped(again, (Span){plain->str, plain->len});
    REQUIRE(span_equal(iri, (Span){again->str, again->len}), "an IRI should be %s", again->str);
}

void check_canonical(Span term, bool from_store)
{
    REQUIRE(g_utf8_validate_len(term.data, term.length, NULL), "not UTF-8: %s", term.data);
    if (from_store && term_is_triple(term.data)) {
        Span triple[3];
        term_split_triple(term, triple);
        for (size_t i = 0; i < G_N_ELEMENTS(triple); i++)
            check_canonical(triple[i], true);
        return;
    }
    TermParts parts = term_split(term);
    check_iri(parts.kind == TERM_IRI ? parts.value : parts.datatype, from_store);
    Span tag = from_store ? term_language_tag(parts.language) : parts.language;
    REQUIRE(name_language_length(tag) == tag.length, "a bad language: %s", term.data);
    if (parts.kind != TERM_LITERAL)
        return;
    g_autoptr(GString) lexical = g_string_new(NULL);
    g_autoptr(GString) again = g_string_new(NULL);
    term_append_unescaped(lexical, parts.value);
    term_append_literal(again, (Span){lexical->str, lexical->len}, parts.language, parts.datatype);
    REQUIRE(span_equal((Span){again->str, again->len}, term), "%s should be %s", term.data,
            again->str);
}

void append_masked(GString *out, const char *term)
{
    g_string_append_c(g_string_append(out, term_kind(term) == TERM_BLANK ? "_" : term), ' ');
}

static char *describe(const Quads *quads)
{
    GString *out = g_string_new(NULL);
    Id graph = NO_ID;
    for (size_t i = 0, run = 0; i < quads_count(quads); i++) {
        for (; run < quads->runs.count && quads->runs.ids[run + 1] == i; run += 2)
            graph = quads->runs.ids[run];
        const Id *triple = quads->triples.ids + 3 * i;
        REQUIRE(dict_kind(quads->terms, triple[0]) != TERM_LITERAL &&
                    dict_kind(quads->terms, triple[1]) == TERM_IRI,
                "a term of the wrong kind in statement %zu", i);
        for (size_t place = 0; place < 3; place++)
            append_masked(out, dict_text(quads->terms, triple[place]).data);
        if (graph)
            append_masked(out, dict_text(quads->terms, graph).data);
        g_string_append_c(out, '\n');
    }
    return g_string_free(out, false);
}

static char *load(Span document, LoadOptions options)
{
    g_autoptr(Budget) budget = budget_new(0, FUZZ_MAX_BYTES);
    g_autoptr(Dict) terms = dict_new(NULL);
    g_autoptr(Prefixes) prefixes = prefixes_new();
    g_autoptr(Quads) quads = quads_new(terms, prefixes, budget);
    g_autoptr(GError) error = NULL;
    options.base = FUZZ_BASE;
    bool loaded = load_memory(quads, "input", document.data, document.length, &options, &error);
    if (!check_outcome(loaded, error))
        return NULL;
    for (Id id = NO_ID + 1; id < dict_end(terms); id++) {
        Span term = dict_text(terms, id);
        TermParts parts = term_split(term);
        Span iri = parts.kind == TERM_IRI ? parts.value : parts.datatype;
        check_canonical(term, false);
        REQUIRE(iri.length ? iri_is_absolute(iri) : term_kind(term.data) != TERM_IRI,
                "a relative IRI: %s", term.data);
    }
    return describe(quads);
}

char *loaded_text(Span document, LoadOptions options)
{
    char *whole = load(document, options);
    options.chunk_bytes = document.length / 3 + 2;
    g_autofree char *cut = load(document, options);
    REQUIRE(g_strcmp0(whole, cut) == 0, "in one chunk:\n%s\nin several:\n%s",
            whole ? whole : "an error", cut ? cut : "an error");
    return whole;
}
