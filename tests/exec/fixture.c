#include "tests/exec/fixture.h"

#include "engine/base/text.h"
#include "engine/syntax/parse.h"
#include "tests/support/isomorphic.h"

Query *try_parse(const TestData *data, const char *text, GError **error)
{
    return parse_query(&(Source){"<query>", text, strlen(text)},
                       &(ParseOptions){.prefixes = data->prefixes}, error);
}

Query *parse(const TestData *data, const char *text)
{
    g_autoptr(GError) error = NULL;
    Query *query = try_parse(data, text, &error);
    ASSERT_NO_ERROR(error);
    return query;
}

GPtrArray *drain(Cursor *cursor, GError **error)
{
    g_autoptr(GPtrArray) all = rows_new();
    Rows rows;
    while (cursor_next(cursor, &rows, error)) {
        if (!rows.n_rows)
            return g_steal_pointer(&all);
        g_autofree Id *ids = g_new(Id, rows.n_columns + 1);
        for (size_t row = 0; row < rows.n_rows; row++) {
            for (size_t c = 0; c < rows.n_columns; c++)
                ids[c] = rows.columns[c][row];
            rows_add_ids(all, cursor_terms(cursor), ids, rows.n_columns);
        }
    }
    return NULL;
}

GPtrArray *run(const TestData *data, const Query *query, const ExecOptions *options, Budget *budget,
               GError **error)
{
    g_autoptr(Budget) unlimited = budget_new(0, 0);
    g_autoptr(Cursor) cursor =
        cursor_new(query, &data->dataset, options, budget ? budget : unlimited, error);
    return cursor ? drain(cursor, error) : NULL;
}

static void append_short(GString *out, const char *term)
{
    if (!*term || term_kind(term) == TERM_BLANK) {
        g_string_append_c(out, *term ? '_' : '-');
        return;
    }
    Span value = term_split(span_of(term)).value;
    size_t skipped = g_str_has_prefix(value.data, TEST_NS) ? strlen(TEST_NS) : 0;
    g_string_append_len(out, value.data + skipped, (gssize)(value.length - skipped));
}

char *abbreviate(const GPtrArray *rows, bool ordered)
{
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        GString *line = g_string_new(*row ? "" : "()");
        for (size_t c = 0; row[c]; c++)
            append_short(g_string_append(line, c ? " " : ""), row[c]);
        g_ptr_array_add(lines, g_string_free(line, FALSE));
    }
    if (!ordered)
        g_ptr_array_sort(lines, text_order);
    g_ptr_array_add(lines, NULL);
    return g_strjoinv("|", (char **)lines->pdata);
}

char *plan_of(const TestData *data, const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Query) query = parse(data, text);
    g_autoptr(Budget) budget = budget_new(0, 0);
    g_autoptr(Cursor) cursor = cursor_new(query, &data->dataset, NULL, budget, &error);
    ASSERT_NO_ERROR(error);
    g_autoptr(GPtrArray) rows = drain(cursor, &error);
    ck_assert_ptr_nonnull(rows);
    g_autofree char *plan = cursor_explain(cursor, false);
    size_t margin = (size_t)(strstr(plan, "operator") - plan) + 2;
    g_auto(GStrv) lines = g_strsplit(plan, "\n", -1);
    GString *out = g_string_new(NULL);
    for (char **line = lines + 2; **line; line++)
        g_string_append_printf(out, "%s\n", *line + margin);
    return g_string_free(out, FALSE);
}

char *repeat(const char *before, const char *pattern, size_t count, const char *after)
{
    GString *out = g_string_new(before);
    for (size_t i = 0; i < count; i++)
        for (const char *c = pattern; *c; c++)
            if (*c == '@' || *c == '#')
                g_string_append_printf(out, "%zu", i + (*c == '#'));
            else
                g_string_append_c(out, *c);
    return g_string_free(g_string_append(out, after), FALSE);
}
