/* Colour refinement: a blank node's colour sums up the rows that it stands in, again and again.
 * Where colours stay tied, one node is matched with each candidate in turn. Colours only guide the
 * search: the verdict comes from comparing the renamed rows. */
#include "tests/support/isomorphic.h"

#include "engine/base/text.h"

GPtrArray *rows_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
}

void rows_add_ids(GPtrArray *rows, const Dict *terms, const Id *ids, size_t width)
{
    char **row = g_new0(char *, width + 1);
    for (size_t i = 0; i < width; i++)
        row[i] = g_strdup(ids[i] ? dict_text(terms, ids[i]).data : "");
    g_ptr_array_add(rows, row);
}

static char *join_sorted(GPtrArray *lines)
{
    g_ptr_array_sort(lines, text_order);
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < lines->len; i++)
        g_string_append_c(g_string_append(text, lines->pdata[i]), '\n');
    return g_string_free(text, false);
}

char *rows_to_text(const GPtrArray *rows)
{
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < rows->len; i++)
        g_ptr_array_add(lines, g_strchomp(g_strjoinv(" ", rows->pdata[i])));
    return join_sorted(lines);
}

typedef struct {
    const GPtrArray *rows;
    bool ordered;
    Dict *blanks; /* Numbers them from 1. */
} Side;

static Id blank_of(const Side *side, const char *term)
{
    return term[0] == '_' ? dict_intern(side->blanks, span_of(term), NULL) : NO_ID;
}

static Side side_of(const GPtrArray *rows, bool ordered)
{
    Side side = {rows, ordered, dict_new(NULL)};
    for (size_t i = 0; i < rows->len; i++)
        for (char **term = rows->pdata[i]; *term; term++)
            blank_of(&side, *term);
    return side;
}

static guint64 mix(guint64 a, guint64 b)
{
    guint64 x = (a ^ (a >> 29U)) * 0x9E3779B97F4A7C15U + b + 1;
    return (x ^ (x >> 32U)) * 0xD6E8FEB86659FD93U;
}

static void refine(const Side *side, guint64 *colours)
{
    g_autofree guint64 *old = g_memdup2(colours, dict_end(side->blanks) * sizeof *colours);
    for (size_t i = 0; i < side->rows->len; i++) {
        char **row = side->rows->pdata[i];
        guint64 hash = side->ordered ? i : 0;
        for (size_t j = 0; row[j]; j++)
            hash = mix(hash, row[j][0] == '_' ? old[blank_of(side, row[j])] : g_str_hash(row[j]));
        for (size_t j = 0; row[j]; j++)
            if (row[j][0] == '_')
                colours[blank_of(side, row[j])] += mix(hash, j);
    }
}

/* The rows, with each blank node renamed to its colour. */
static char *coloured_text(const Side *side, const guint64 *colours)
{
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < side->rows->len; i++) {
        GString *line = g_string_new(NULL);
        g_string_printf(line, "%zu", side->ordered ? i : 0);
        for (char **term = side->rows->pdata[i]; *term; term++) {
            if (**term == '_')
                g_string_append_printf(line, "\t_:%" G_GUINT64_FORMAT,
                                       colours[blank_of(side, *term)]);
            else
                g_string_append(g_string_append_c(line, '\t'), *term);
        }
        g_ptr_array_add(lines, g_string_free(line, false));
    }
    return join_sorted(lines);
}

/* Returns the number of colours, and sets `tied` to a node that shares its own, or to NO_ID. */
static size_t count_colours(const guint64 *colours, Id end, Id *tied)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(g_int64_hash, g_int64_equal);
    *tied = NO_ID;
    for (Id id = 1; id < end; id++)
        if (!g_hash_table_add(seen, (void *)&colours[id]))
            *tied = id;
    return g_hash_table_size(seen);
}

static bool match(const Side *a, guint64 *a_colours, const Side *b, guint64 *b_colours)
{
    Id end = dict_end(a->blanks);
    Id tied;
    for (size_t before = 0, now; (now = count_colours(a_colours, end, &tied)) > before && tied;
         before = now) {
        refine(a, a_colours);
        refine(b, b_colours);
    }
    g_autofree char *a_text = coloured_text(a, a_colours);
    g_autofree char *b_text = coloured_text(b, b_colours);
    if (strcmp(a_text, b_text) != 0 || !tied)
        return strcmp(a_text, b_text) == 0;
    for (Id candidate = 1; candidate < end; candidate++) {
        if (b_colours[candidate] != a_colours[tied])
            continue;
        g_autofree guint64 *a_trial = g_memdup2(a_colours, end * sizeof *a_colours);
        g_autofree guint64 *b_trial = g_memdup2(b_colours, end * sizeof *b_colours);
        a_trial[tied] = b_trial[candidate] = mix(a_colours[tied], tied);
        if (match(a, a_trial, b, b_trial))
            return true;
    }
    return false;
}

static bool isomorphic(const GPtrArray *a_rows, const GPtrArray *b_rows, bool ordered)
{
    Side a = side_of(a_rows, ordered);
    Side b = side_of(b_rows, ordered);
    g_autoptr(Dict) a_blanks = a.blanks;
    g_autoptr(Dict) b_blanks = b.blanks;
    g_autofree guint64 *a_colours = g_new0(guint64, dict_end(a_blanks));
    g_autofree guint64 *b_colours = g_new0(guint64, dict_end(b_blanks));
    return a_rows->len == b_rows->len && dict_end(a_blanks) == dict_end(b_blanks) &&
           match(&a, a_colours, &b, b_colours);
}

bool rows_isomorphic(const GPtrArray *a, const GPtrArray *b)
{
    return isomorphic(a, b, false);
}

bool rows_isomorphic_in_order(const GPtrArray *a, const GPtrArray *b)
{
    return isomorphic(a, b, true);
}
