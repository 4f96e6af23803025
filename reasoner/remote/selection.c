#include "reasoner/remote/selection.h"

#include "engine/base/text.h"
#include "engine/syntax/parse.h"

#include <stdlib.h>

enum {
    MAX_BLOCKS = 4,     /* Of VALUES for one list; a longer one is left out, which fetches more. */
    MAX_PATTERNS = 100, /* In one graph; beyond it, everything is fetched. */
};

typedef struct {
    Reading reading;
    bool several;
} Survey;

static void survey_op(Survey *survey, const Op *op, Part part);

static void survey_expr(Survey *survey, const Expr *expr, Part part)
{
    if (expr && expr->pattern)
        survey_op(survey, expr->pattern, part);
    for (size_t i = 0; expr && i < expr->n_args; i++)
        survey_expr(survey, expr->args[i], part);
}

static void survey_test(Survey *survey, const Test *test, Part part);

static void survey_path(Survey *survey, const Path *path, Part part)
{
    if (path->kind == PATH_STEP)
        survey_test(survey, path->test, part);
    for (size_t i = 0; i < path->n_parts; i++)
        survey_path(survey, path->parts[i], part);
}

static void survey_test(Survey *survey, const Test *test, Part part)
{
    if (test->kind == TEST_PATH)
        survey_path(survey, test->path, part);
    if (test->kind == TEST_PATTERN)
        survey_op(survey, test->pattern, part);
    for (size_t i = 0; test->tests && i < test->count; i++)
        survey_test(survey, test->tests[i], part);
}

static void survey_op(Survey *survey, const Op *op, Part part)
{
    Reading *reading = &survey->reading;
    if (op->kind == OP_GRAPH) {
        survey->several |= !op->name.term || (reading->only_named &&
                                              !g_str_equal(reading->only_named, op->name.term));
        reading->only_named = op->name.term;
        reading->reads[part = PART_NAMED] = true;
    }
    reading->reads[part] |= op->kind == OP_TRIPLE || op->kind == OP_PATH;
    if (op->kind == OP_PATH)
        survey_path(survey, op->path, part);
    survey_expr(survey, op->expr, part);
    for (size_t i = 0; i < op->n_keys; i++)
        survey_expr(survey, op->keys[i].expr, part);
    for (size_t i = 0; i < op->n_aggregates; i++)
        survey_expr(survey, op->aggregates[i].expr, part);
    for (size_t i = 0; i < op->n_inputs; i++)
        survey_op(survey, op->inputs[i], part);
}

/* A query with FROM CONSTRUCT reads only what its inner queries make. */
static void survey_query(Survey *survey, const Query *query)
{
    for (size_t i = 0; i < query->n_from_queries; i++)
        survey_query(survey, query->from_queries[i]);
    if (query->n_from_queries)
        return;
    survey->reading.reads[PART_DEFAULT] |= query->form == FORM_DESCRIBE;
    survey_op(survey, query->root, PART_DEFAULT);
}

Reading reading_of(const Query *query)
{
    Survey survey = {{query}};
    survey_query(&survey, query);
    if (survey.several)
        survey.reading.only_named = NULL;
    return survey.reading;
}

Selection selection_start(const Reading *reading, size_t max_values)
{
    Selection selection = {*reading, max_values};
    for (Part part = 0; part < N_PARTS; part++) {
        selection.patterns[part] = g_ptr_array_new_with_free_func(g_free);
        selection.predicates[part] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    }
    return selection;
}

void selection_clear(Selection *selection)
{
    for (Part part = 0; part < N_PARTS; part++) {
        g_ptr_array_unref(selection->patterns[part]);
        g_hash_table_unref(selection->predicates[part]);
    }
}

static bool is_listable(const Selection *selection, Choices choices)
{
    return choices.count && choices.count <= selection->max_values * MAX_BLOCKS;
}

/* One of the blocks that a list is split into; any term if it is too long. Each block gets a branch
 * of its own, since Virtuoso finds nothing for a UNION of VALUES. */
static Choices block_of(const Selection *selection, Choices choices, size_t index)
{
    size_t start = index * selection->max_values;
    if (!is_listable(selection, choices))
        return (Choices){0};
    return (Choices){MIN(choices.count - start, selection->max_values), choices.terms + start};
}

static size_t count_blocks(const Selection *selection, Choices choices)
{
    return is_listable(selection, choices) ? (choices.count - 1) / selection->max_values + 1 : 1;
}

static void append_values(GString *out, char variable, Choices choices)
{
    if (!choices.count)
        return;
    g_string_append_printf(out, "VALUES ?%c {", variable);
    for (size_t i = 0; i < choices.count; i++)
        g_string_append_printf(out, " %s", choices.terms[i]);
    g_string_append(out, " } ");
}

static void add_pattern(Selection *selection, Part part, GString *pattern)
{
    GPtrArray *patterns = selection->patterns[part];
    char *text = g_string_free(pattern, FALSE);
    selection->everything[part] |= patterns->len >= MAX_PATTERNS;
    if (selection->everything[part] ||
        g_ptr_array_find_with_equal_func(patterns, text, g_str_equal, NULL))
        g_free(text);
    else
        g_ptr_array_add(patterns, text);
}

/* Stores match literals by value or by term, as they please, so a literal narrows nothing. */
void selection_add(Selection *selection, Part part, const char *subject, Choices predicates,
                   Choices objects)
{
    for (size_t i = 0; i < objects.count; i++)
        if (term_kind(objects.terms[i]) != TERM_IRI)
            objects.count = 0;
    if (subject && term_kind(subject) != TERM_IRI)
        return;
    if (!subject && !is_listable(selection, objects)) {
        selection->everything[part] |= !predicates.count;
        for (size_t i = 0; i < predicates.count; i++)
            g_hash_table_add(selection->predicates[part], g_strdup(predicates.terms[i]));
        return;
    }
    for (size_t i = 0; i < count_blocks(selection, predicates); i++) {
        for (size_t j = 0; j < count_blocks(selection, objects); j++) {
            GString *pattern = g_string_new(NULL);
            append_values(pattern, 's', (Choices){subject != NULL, &subject});
            append_values(pattern, 'p', block_of(selection, predicates, i));
            append_values(pattern, 'o', block_of(selection, objects, j));
            add_pattern(selection, part, g_string_append(pattern, "?s ?p ?o"));
        }
    }
}

void selection_add_blank_objects(Selection *selection, Part part, Choices predicates)
{
    for (size_t i = 0; i < count_blocks(selection, predicates); i++) {
        GString *pattern = g_string_new(NULL);
        append_values(pattern, 'p', block_of(selection, predicates, i));
        add_pattern(selection, part, g_string_append(pattern, "?s ?p ?o FILTER(isBlank(?o))"));
    }
}

void selection_add_blanks(Selection *selection, Part part)
{
    add_pattern(selection, part, g_string_new("?s ?p ?o FILTER(isBlank(?s) || isBlank(?o))"));
}

static void append_branch(GString *out, const char *graph, const char *pattern)
{
    g_string_append(out, out->str[out->len - 1] == '{' ? " {" : " UNION {");
    if (graph)
        g_string_append_printf(out, " GRAPH %s { %s } }", graph, pattern);
    else
        g_string_append_printf(out, " %s }", pattern);
}

static void append_part(GString *out, const Selection *selection, Part part)
{
    const char *graph = part == PART_DEFAULT ? NULL : "?g";
    guint count;
    g_autofree void **terms = g_hash_table_get_keys_as_array(selection->predicates[part], &count);
    qsort(terms, count, sizeof *terms, text_order);
    Choices predicates = {count, (const char *const *)terms};
    if (selection->everything[part] || (count && !is_listable(selection, predicates))) {
        append_branch(out, graph, "?s ?p ?o");
        return;
    }
    for (size_t i = 0; count && i < count_blocks(selection, predicates); i++) {
        g_autoptr(GString) pattern = g_string_new(NULL);
        append_values(pattern, 'p', block_of(selection, predicates, i));
        append_branch(out, graph, g_string_append(pattern, "?s ?p ?o")->str);
    }
    for (guint i = 0; i < selection->patterns[part]->len; i++)
        append_branch(out, graph, selection->patterns[part]->pdata[i]);
}

Query *selection_query(const Selection *selection, GError **error)
{
    const Reading *reading = &selection->reading;
    const Query *query = reading->query;
    g_autoptr(GString) text = g_string_new("SELECT ?s ?p ?o ?g");
    for (size_t i = 0; query && i < query->n_from; i++)
        g_string_append_printf(text, " FROM %s", query->from[i]);
    for (size_t i = 0; query && i < query->n_from_named; i++)
        g_string_append_printf(text, " FROM NAMED %s", query->from_named[i]);
    g_string_append(text, " {");
    size_t start = text->len;
    append_part(text, selection, PART_DEFAULT);

    g_autoptr(GString) named = g_string_new("{");
    append_part(named, selection, PART_NAMED);
    if (selection->graph_names && !selection->everything[PART_NAMED])
        append_branch(named, NULL, "SELECT DISTINCT ?g { GRAPH ?g { ?a ?b ?c } }");
    g_autofree char *only =
        reading->only_named ? g_strdup_printf("VALUES ?g { %s } ", reading->only_named) : NULL;
    g_string_prepend(g_string_append(named, " }"), only ? only : "");
    if (!g_str_has_suffix(named->str, "{ }"))
        append_branch(text, NULL, named->str);
    g_string_append(text, text->len == start ? " FILTER(1 = 0) }" : " }");
    return parse_query(&(Source){"<fetch>", text->str, text->len}, &(ParseOptions){0}, error);
}
