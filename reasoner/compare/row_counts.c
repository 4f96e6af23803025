#include "reasoner/compare/row_counts.h"

enum {
    COUNT_CELLS = N_RUN_KINDS * sizeof(uint64_t) / sizeof(Id),
    FIRST_SLOTS = 64,
};

struct RowCounts {
    Id first_own; /* The first id that the shared dictionary lacks. */
    Dict *terms;
    Budget *budget;
    size_t n_columns, n_rows;
    IdVec records;   /* For each row its ids, then its counts. */
    uint32_t *slots; /* Open addressing: a row's number plus one, or 0. */
    size_t n_slots;
};

RowCounts *row_counts_new(const Dict *shared, size_t n_columns, Budget *budget)
{
    RowCounts *row_counts = g_new(RowCounts, 1);
    *row_counts = (RowCounts){dict_end(shared), dict_new(shared), budget, n_columns,
                              .records = {.budget = budget}};
    return row_counts;
}

void row_counts_free(RowCounts *row_counts)
{
    if (!row_counts)
        return;
    budget_release(row_counts->budget, dict_bytes(row_counts->terms));
    dict_free(row_counts->terms);
    idvec_clear(&row_counts->records);
    budget_realloc(row_counts->budget, row_counts->slots,
                   row_counts->n_slots * sizeof *row_counts->slots, 0);
    g_free(row_counts);
}

static Id *record_of(const RowCounts *row_counts, size_t row)
{
    return row_counts->records.ids + row * (row_counts->n_columns + COUNT_CELLS);
}

/* The slot of the row with these ids, or the empty one where it belongs. */
static uint32_t *find_slot(const RowCounts *row_counts, const Id *ids)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < row_counts->n_columns; i++)
        hash = ((hash >> 29U) ^ hash ^ ids[i]) * 0x9E3779B97F4A7C15U;
    for (size_t at = hash >> 31U;; at++) {
        uint32_t *slot = &row_counts->slots[at & (row_counts->n_slots - 1)];
        if (!*slot ||
            memcmp(record_of(row_counts, *slot - 1), ids, row_counts->n_columns * sizeof *ids) == 0)
            return slot;
    }
}

static void grow(RowCounts *row_counts)
{
    size_t old_bytes = row_counts->n_slots * sizeof *row_counts->slots;
    row_counts->n_slots = MAX(row_counts->n_slots * 2, FIRST_SLOTS);
    size_t bytes = row_counts->n_slots * sizeof *row_counts->slots;
    row_counts->slots =
        memset(budget_realloc(row_counts->budget, row_counts->slots, old_bytes, bytes), 0, bytes);
    for (size_t row = 0; row < row_counts->n_rows; row++)
        *find_slot(row_counts, record_of(row_counts, row)) = (uint32_t)row + 1;
}

static Id own_id(RowCounts *row_counts, Id id, const Dict *terms)
{
    if (id < row_counts->first_own)
        return id;
    Span text = dict_kind(terms, id) == TERM_BLANK ? span_of("_:new") : dict_text(terms, id);
    return dict_intern(row_counts->terms, text, row_counts->budget);
}

uint64_t row_counts_get(const RowCounts *row_counts, size_t row, RunKind kind)
{
    uint64_t counts[N_RUN_KINDS];
    memcpy(counts, record_of(row_counts, row) + row_counts->n_columns, sizeof counts);
    return counts[kind];
}

static void add_row(RowCounts *row_counts, RunKind kind, const Id *ids)
{
    if (row_counts->n_rows * 2 >= row_counts->n_slots)
        grow(row_counts);
    uint32_t *slot = find_slot(row_counts, ids);
    if (!*slot) {
        *slot = (uint32_t)++row_counts->n_rows;
        idvec_append(&row_counts->records, ids, row_counts->n_columns);
        idvec_append(&row_counts->records, (Id[COUNT_CELLS]){0}, COUNT_CELLS);
    }
    uint64_t count = row_counts_get(row_counts, *slot - 1, kind) + 1;
    char *counts = (char *)(record_of(row_counts, *slot - 1) + row_counts->n_columns);
    memcpy(counts + kind * sizeof count, &count, sizeof count);
}

void row_counts_add(RowCounts *row_counts, RunKind kind, const Rows *rows, const Dict *terms)
{
    if (row_counts->n_rows + rows->n_rows >= UINT32_MAX) {
        budget_fail(row_counts->budget, g_error_new_literal(RHO_ERROR, RHO_ERROR_LIMIT,
                                                            "too many distinct rows to compare"));
        return;
    }
    g_autofree Id *ids = g_new(Id, row_counts->n_columns + 1);
    for (size_t row = 0; row < rows->n_rows; row++) {
        for (size_t i = 0; i < row_counts->n_columns; i++)
            ids[i] = own_id(row_counts, rows->columns[i][row], terms);
        add_row(row_counts, kind, ids);
    }
}

size_t row_counts_n_rows(const RowCounts *row_counts)
{
    return row_counts->n_rows;
}

char *row_counts_row_text(const RowCounts *row_counts, size_t row, const Prefixes *prefixes)
{
    GString *text = g_string_new(NULL);
    const Id *ids = record_of(row_counts, row);
    for (size_t i = 0; i < row_counts->n_columns; i++) {
        g_string_append(text, i ? "\t" : "");
        if (ids[i])
            prefixes_append_term(prefixes, text, dict_text(row_counts->terms, ids[i]));
    }
    return g_string_free(text, FALSE);
}
