/* Turtle and TriG: a load has the same outcome with the fast reader as with serd alone. */
#include "tests/fuzz/loaded.h"

static void append_ids(GString *out, const IdVec *ids)
{
    for (size_t i = 0; i < ids->count; i++)
        g_string_append_printf(out, "%u ", ids->ids[i]);
    g_string_append_c(out, '\n');
}

/* The error, or else the terms in the order of their ids, the statements and the prefixes. */
static char *outcome(Span input, LoadOptions options, bool *loaded)
{
    g_autoptr(Dict) terms = dict_new(NULL);
    g_autoptr(Prefixes) prefixes = prefixes_new();
    g_autoptr(Budget) budget = budget_new(0, FUZZ_MAX_BYTES);
    g_autoptr(Quads) quads = quads_new(terms, prefixes, budget);
    g_autoptr(GError) error = NULL;
    *loaded = load_memory(quads, "input", input.data, input.length, &options, &error);
    if (!*loaded)
        return g_strdup(error->message);
    GString *out = g_string_new(NULL);
    for (Id id = NO_ID + 1; id < dict_end(terms); id++)
        g_string_append_printf(out, "%s\n", dict_text(terms, id).data);
    append_ids(out, &quads->triples);
    append_ids(out, &quads->runs);
    for (size_t i = 0; i < prefixes_count(prefixes); i++)
        g_string_append_printf(out, "%s: %s\n", prefixes_name(prefixes, i),
                               prefixes_iri(prefixes, i));
    return g_string_free(out, false);
}

static bool compare_readers(Span input, RdfSyntax syntax, size_t chunk_bytes)
{
    bool loaded = false;
    LoadOptions options = {.syntax = syntax, .base = FUZZ_BASE, .chunk_bytes = chunk_bytes};
    g_autofree char *fast = outcome(input, options, &loaded);
    options.serd_only = true;
    g_autofree char *judged = outcome(input, options, &loaded);
    REQUIRE(g_str_equal(fast, judged), "%.*s\nwith the fast reader:\n%s\nwith serd alone:\n%s",
            (int)input.length, input.data, fast, judged);
    return loaded;
}

bool fuzz_turtle_readers(Span input)
{
    compare_readers(input, RDF_SYNTAX_TURTLE, input.length + 1);
    compare_readers(input, RDF_SYNTAX_TRIG, input.length / 3 + 2);
    return compare_readers(input, RDF_SYNTAX_TRIG, input.length + 1);
}
