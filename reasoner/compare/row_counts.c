#include "reasoner/compare/row_counts.h"

#include "engine/base/tuple_table.h"

enum {
    COUNT_CELLS = sizeof(uint64_t) / sizeof(Id) /* The cells that one count takes. */
};

struct RowCounts {
    Id first_own; /* The first id that the shared dictionary lacks. */
    Dict *terms;
    Budget *budget;
    TupleTable rows;
    IdVec counts; /* For each row's number, a 64-bit count for each RunKind. */
};

RowCounts *row_counts_new(const Dict *shared, size_t n_columns, Budget *budget)
{
    RowCounts *row_counts = g_new(RowCounts, 1);
    *row_counts = (RowCounts){
        .first_own = dict_end(shared),
        .terms = dict_new(shared),
        .budget = budget,
        .counts = {.budget = budget},
    };
    tuple_table_init(&row_counts->rows, n_columns, budget);
    return row_counts;
}

void row_counts_free(RowCounts *row_counts)
{
    if (!row_counts)
        return;
    budget_release(row_counts->budget, dict_bytes(row_counts->terms));
    dict_free(row_counts->terms);
    tuple_table_clear(&row_counts->rows);
    idvec_clear(&row_counts->counts);
    g_free(row_counts);
}

static Id own_id(RowCounts *row_counts, Id id, const Dict *terms)
{
    if (id < row_counts->first_own)
        return id;
    Span text = dict_kind(terms, id) == TERM_BLANK ? span_of("_:new") : dict_text(terms, id);
    return dict_intern(row_counts->terms, text, row_counts->budget);
}

static Id *count_cells(const RowCounts *row_counts, size_t row, RunKind kind)
{
    return row_counts->counts.ids + (row * N_RUN_KINDS + kind) * COUNT_CELLS;
}

uint64_t row_counts_get(const RowCounts *row_counts, size_t row, RunKind kind)
{
    uint64_t count;
    memcpy(&count, count_cells(row_counts, row, kind), sizeof count);
    return count;
}

static void add_row(RowCounts *row_counts, RunKind kind, const Id *ids)
{
    static const Id zeros[N_RUN_KINDS * COUNT_CELLS] = {0};
    uint32_t n_known = row_counts->rows.count;
    uint32_t row = tuple_table_add(&row_counts->rows, ids);
    if (row == n_known)
        idvec_append(&row_counts->counts, zeros, G_N_ELEMENTS(zeros));
    uint64_t count = row_counts_get(row_counts, row, kind) + 1;
    memcpy(count_cells(row_counts, row, kind), &count, sizeof count);
}

void row_counts_add(RowCounts *row_counts, RunKind kind, const Rows *rows, const Dict *terms)
{
    size_t width = row_counts->rows.width;
    g_autofree Id *ids = g_new(Id, width + 1);
    for (size_t row = 0; row < rows->n_rows; row++) {
        for (size_t i = 0; i < width; i++)
            ids[i] = own_id(row_counts, rows->columns[i][row], terms);
        add_row(row_counts, kind, ids);
    }
}

size_t row_counts_n_rows(const RowCounts *row_counts)
{
    return row_counts->rows.count;
}

char *row_counts_row_text(const RowCounts *row_counts, size_t row, const Prefixes *prefixes)
{
    GString *text = g_string_new(NULL);
    const Id *ids = tuple_table_get(&row_counts->rows, (uint32_t)row);
    for (size_t i = 0; i < row_counts->rows.width; i++) {
        g_string_append(text, i ? "\t" : "");
        if (ids[i])
            prefixes_append_term(prefixes, text, dict_text(row_counts->terms, ids[i]));
    }
    return g_string_free(text, FALSE);
}
