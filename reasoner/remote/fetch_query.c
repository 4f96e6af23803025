#include "reasoner/remote/fetch_query.h"

#include "engine/base/text.h"
#include "engine/syntax/parse.h"

#include <stdlib.h>

enum {
    MAX_BLOCKS = 4,     /* The most VALUES blocks for one list. A longer list matches any term. */
    MAX_PATTERNS = 100, /* The most patterns for one part. Past it, all triples are fetched. */
};

FetchQuery fetch_query_start(const GraphsRead *graphs, size_t max_values)
{
    FetchQuery fetch_query = {*graphs, max_values};
    for (DatasetPart part = 0; part < N_PARTS; part++) {
        fetch_query.patterns[part] = g_ptr_array_new_with_free_func(g_free);
        fetch_query.predicates[part] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    }
    return fetch_query;
}

void fetch_query_clear(FetchQuery *fetch_query)
{
    for (DatasetPart part = 0; part < N_PARTS; part++) {
        g_ptr_array_unref(fetch_query->patterns[part]);
        g_hash_table_unref(fetch_query->predicates[part]);
    }
}

static bool is_listable(const FetchQuery *fetch_query, TermChoices choices)
{
    return choices.count && choices.count <= fetch_query->max_values * MAX_BLOCKS;
}

/* One of the blocks that a list is split into; any term if it is too long. Each block gets a branch
 * of its own, since Virtuoso finds nothing for a UNION of VALUES. */
static TermChoices block_of(const FetchQuery *fetch_query, TermChoices choices, size_t index)
{
    size_t start = index * fetch_query->max_values;
    if (!is_listable(fetch_query, choices))
        return (TermChoices){.kind = choices.kind};
    return (TermChoices){MIN(choices.count - start, fetch_query->max_values),
                         choices.terms + start};
}

static size_t count_blocks(const FetchQuery *fetch_query, TermChoices choices)
{
    return is_listable(fetch_query, choices) ? (choices.count - 1) / fetch_query->max_values + 1
                                             : 1;
}

void term_choices_append(GString *out, const char *variable, TermChoices choices)
{
    if (choices.count) {
        g_string_append_printf(out, "VALUES ?%s {", variable);
        for (size_t i = 0; i < choices.count; i++)
            g_string_append(g_string_append_c(out, ' '), choices.terms[i]);
        g_string_append(out, " } ");
    } else if (choices.kind == TERM_LITERAL) { /* Triple terms are of that kind too. */
        g_string_append_printf(out, "FILTER(!isIRI(?%s) && !isBlank(?%s)) ", variable, variable);
    } else if (choices.kind) {
        g_string_append_printf(out, "FILTER(%s(?%s)) ",
                               choices.kind == TERM_IRI ? "isIRI" : "isBlank", variable);
    }
}

TermChoices term_choice(const char *const *term)
{
    return (TermChoices){*term && term_kind(*term) == TERM_IRI, term};
}

static void add_pattern(FetchQuery *fetch_query, DatasetPart part, GString *pattern)
{
    GPtrArray *patterns = fetch_query->patterns[part];
    char *text = g_string_free(pattern, FALSE);
    fetch_query->everything[part] |= patterns->len >= MAX_PATTERNS;
    if (fetch_query->everything[part] ||
        g_ptr_array_find_with_equal_func(patterns, text, g_str_equal, NULL))
        g_free(text);
    else
        g_ptr_array_add(patterns, text);
}

static bool narrows(const FetchQuery *fetch_query, TermChoices choices)
{
    return choices.kind || is_listable(fetch_query, choices);
}

void fetch_query_add(FetchQuery *fetch_query, DatasetPart part, TermChoices subjects,
                     TermChoices predicates, TermChoices objects)
{
    if (!narrows(fetch_query, subjects) && !narrows(fetch_query, objects)) {
        fetch_query->everything[part] |= !predicates.count;
        for (size_t i = 0; i < predicates.count; i++)
            g_hash_table_add(fetch_query->predicates[part], g_strdup(predicates.terms[i]));
        return;
    }
    for (size_t i = 0; i < count_blocks(fetch_query, subjects); i++) {
        for (size_t j = 0; j < count_blocks(fetch_query, predicates); j++) {
            for (size_t k = 0; k < count_blocks(fetch_query, objects); k++) {
                GString *pattern = g_string_new(NULL);
                term_choices_append(pattern, "s", block_of(fetch_query, subjects, i));
                term_choices_append(pattern, "p", block_of(fetch_query, predicates, j));
                term_choices_append(pattern, "o", block_of(fetch_query, objects, k));
                add_pattern(fetch_query, part, g_string_append(pattern, "?s ?p ?o"));
            }
        }
    }
}

void fetch_query_add_blanks(FetchQuery *fetch_query, DatasetPart part)
{
    add_pattern(fetch_query, part, g_string_new("?s ?p ?o FILTER(isBlank(?s) || isBlank(?o))"));
}

static void append_branch(GString *out, const char *graph, const char *pattern)
{
    g_string_append(out, out->str[out->len - 1] == '{' ? " {" : " UNION {");
    if (graph)
        g_string_append_printf(out, " GRAPH %s { %s } }", graph, pattern);
    else
        g_string_append_printf(out, " %s }", pattern);
}

static void append_part(GString *out, const FetchQuery *fetch_query, DatasetPart part)
{
    const char *graph = part == PART_DEFAULT ? NULL : "?g";
    guint count;
    g_autofree void **terms = g_hash_table_get_keys_as_array(fetch_query->predicates[part], &count);
    qsort(terms, count, sizeof *terms, text_order);
    TermChoices predicates = {count, (const char *const *)terms};
    if (fetch_query->everything[part] || (count && !is_listable(fetch_query, predicates))) {
        append_branch(out, graph, "?s ?p ?o");
        return;
    }
    for (size_t i = 0; count && i < count_blocks(fetch_query, predicates); i++) {
        g_autoptr(GString) pattern = g_string_new(NULL);
        term_choices_append(pattern, "p", block_of(fetch_query, predicates, i));
        append_branch(out, graph, g_string_append(pattern, "?s ?p ?o")->str);
    }
    for (guint i = 0; i < fetch_query->patterns[part]->len; i++)
        append_branch(out, graph, fetch_query->patterns[part]->pdata[i]);
}

void fetch_query_append_dataset(GString *text, const GraphsRead *graphs)
{
    const Query *query = graphs->query;
    for (size_t i = 0; query && i < query->n_from; i++)
        g_string_append_printf(text, " FROM %s", query->from[i]);
    for (size_t i = 0; query && i < query->n_from_named; i++)
        g_string_append_printf(text, " FROM NAMED %s", query->from_named[i]);
}

Query *fetch_query_build(const FetchQuery *fetch_query, GError **error)
{
    const GraphsRead *graphs = &fetch_query->graphs;
    g_autoptr(GString) text = g_string_new("SELECT ?s ?p ?o ?g");
    fetch_query_append_dataset(text, graphs);
    g_string_append(text, " {");
    size_t start = text->len;
    append_part(text, fetch_query, PART_DEFAULT);

    g_autoptr(GString) named = g_string_new("{");
    append_part(named, fetch_query, PART_NAMED);
    if (fetch_query->graph_names && !fetch_query->everything[PART_NAMED])
        append_branch(named, NULL, "SELECT DISTINCT ?g { GRAPH ?g { ?a ?b ?c } }");
    g_autofree char *only =
        graphs->only_named ? g_strdup_printf("VALUES ?g { %s } ", graphs->only_named) : NULL;
    g_string_prepend(g_string_append(named, " }"), only ? only : "");
    if (!g_str_has_suffix(named->str, "{ }"))
        append_branch(text, NULL, named->str);
    g_string_append(text, text->len == start ? " FILTER(1 = 0) }" : " }");
    return parse_query(&(Source){"<fetch>", text->str, text->len}, &(ParseOptions){0}, error);
}
