#include "engine/base/tuple_table.h"

#include "engine/base/pages.h"

enum {
    FIRST_BITS = 4,
    MOST_BITS = 31,
    CACHED_BITS = 13 /* A larger table is worth prefetching. */
};

void tuple_table_init(TupleTable *table, size_t width, Budget *budget)
{
    *table = (TupleTable){.width = width, .cells = {.budget = budget}, .slots = {.budget = budget}};
}

void tuple_table_clear(TupleTable *table)
{
    idvec_clear(&table->cells);
    idvec_clear(&table->slots);
    table->count = 0;
    table->bits = 0;
}

void tuple_table_reset(TupleTable *table)
{
    if (table->bits > FIRST_BITS) {
        table->bits = 0;
        idvec_clear(&table->slots);
    } else if (table->bits && table->count) {
        memset(table->slots.ids, 0, table->slots.count * sizeof(Id));
    }
    table->count = 0;
    table->cells.count = 0;
}

static inline size_t home_of(const TupleTable *table, uint32_t hash)
{
    return hash >> (32 - table->bits);
}

static void rehash(TupleTable *table, unsigned bits)
{
    g_auto(IdVec) old = table->slots;
    size_t n_slots = (size_t)1 << bits;
    table->slots = (IdVec){.budget = old.budget};
    idvec_reserve(&table->slots, 2 * n_slots);
    table->slots.count = 2 * n_slots;
    table->bits = bits;
    size_t bytes = 2 * n_slots * sizeof(Id);
    Id *slots = memset(pages_prefer_huge(table->slots.ids, bytes), 0, bytes);
    for (size_t i = 0; i < old.count; i += 2) {
        if (!old.ids[i + 1])
            continue;
        size_t at = home_of(table, old.ids[i]);
        while (slots[2 * at + 1])
            at = (at + 1) & (n_slots - 1);
        slots[2 * at] = old.ids[i];
        slots[2 * at + 1] = old.ids[i + 1];
    }
}

static inline bool fits(uint64_t n_tuples, unsigned bits)
{
    return 8 * n_tuples <= UINT64_C(5) << bits;
}

static bool grow(TupleTable *table, size_t n_rows)
{
    unsigned bits = MAX(table->bits, FIRST_BITS);
    while (!fits(table->count + n_rows, bits))
        bits++;
    if (bits > MOST_BITS) {
        budget_fail(table->cells.budget,
                    g_error_new(RHO_ERROR, RHO_ERROR_LIMIT,
                                "too many distinct rows or groups (over %u)", table->count));
        return false;
    }
    if (bits != table->bits)
        rehash(table, bits);
    size_t capacity = table->cells.capacity;
    idvec_reserve(&table->cells, n_rows * table->width + 1);
    if (table->cells.capacity != capacity)
        pages_prefer_huge(table->cells.ids, table->cells.capacity * sizeof(Id));
    return true;
}

static inline bool make_room(TupleTable *table, size_t n_rows)
{
    return (fits(table->count + n_rows, table->bits) &&
            table->cells.count + n_rows * table->width < table->cells.capacity) ||
           grow(table, n_rows);
}

static inline bool same_ids(const Id *a, const Id *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

/* The slot that holds the tuple, or the empty one where it belongs. */
static inline Id *find_slot(const TupleTable *table, const Id *tuple, uint32_t hash, size_t width)
{
    size_t mask = ((size_t)1 << table->bits) - 1;
    for (size_t at = home_of(table, hash);; at = (at + 1) & mask) {
        Id *slot = table->slots.ids + 2 * at;
        if (!slot[1] ||
            (slot[0] == hash &&
             (width <= 1 || same_ids(tuple_table_get(table, slot[1] - 1), tuple, width))))
            return slot;
    }
}

/* Finds or adds the tuple that the caller has written just past the last one. */
static inline uint32_t intern_pending(TupleTable *table, uint32_t hash, size_t width)
{
    Id *slot = find_slot(table, table->cells.ids + table->cells.count, hash, width);
    if (!slot[1]) {
        slot[0] = hash;
        slot[1] = ++table->count;
        table->cells.count += width;
    }
    return slot[1] - 1;
}

static bool is_one_run(const Id *ids, size_t count)
{
    return ids[0] == ids[count - 1] && memcmp(ids, ids + 1, (count - 1) * sizeof(Id)) == 0;
}

/* Sorted input has runs of one id, each of which is looked up once. The table is copied so that
 * its fields stay in registers: a write to `numbers` could alias them. */
static void add_ids(TupleTable *table, const Id *ids, size_t n_rows, uint32_t *numbers)
{
    TupleTable local = *table;
    for (size_t row = 0; row < n_rows;) {
        Id id = ids[row];
        local.cells.ids[local.cells.count] = id;
        uint32_t number = intern_pending(&local, hash_id(0, id), 1);
        do
            numbers[row++] = number;
        while (row < n_rows && ids[row] == id);
    }
    *table = local;
}

static void add_rows(TupleTable *table, const Id *const *columns, size_t n_rows, uint32_t *numbers)
{
    uint32_t *hashes = memset(numbers, 0, n_rows * sizeof(uint32_t));
    for (size_t c = 0; c < table->width; c++)
        for (size_t row = 0; row < n_rows; row++)
            hashes[row] = hash_id(hashes[row], columns[c][row]);
    for (size_t row = 0; row < n_rows; row++) {
        if (row + 16 < n_rows)
            __builtin_prefetch(table->slots.ids + 2 * home_of(table, hashes[row + 16]));
        for (size_t c = 0; c < table->width; c++)
            table->cells.ids[table->cells.count + c] = columns[c][row];
        numbers[row] = intern_pending(table, hashes[row], table->width);
    }
}

void tuple_table_add_batch(TupleTable *table, const Id *const *columns, size_t n_rows,
                           uint32_t *numbers)
{
    if (!table->width || !make_room(table, n_rows)) {
        memset(numbers, 0, n_rows * sizeof(uint32_t));
        if (!table->width && n_rows && !table->count)
            tuple_table_add(table, &(Id){NO_ID});
    } else if (table->width == 1 && n_rows && is_one_run(columns[0], n_rows)) {
        uint32_t number = tuple_table_add(table, columns[0]);
        for (size_t row = 0; row < n_rows; row++)
            numbers[row] = number;
    } else if (table->width == 1 && table->bits <= CACHED_BITS) {
        add_ids(table, columns[0], n_rows, numbers);
    } else {
        add_rows(table, columns, n_rows, numbers);
    }
}

uint32_t tuple_table_add(TupleTable *table, const Id *tuple)
{
    if (!make_room(table, 1))
        return 0;
    uint32_t hash = 0;
    for (size_t c = 0; c < table->width; c++) {
        hash = hash_id(hash, tuple[c]);
        table->cells.ids[table->cells.count + c] = tuple[c];
    }
    return intern_pending(table, hash, table->width);
}

uint32_t tuple_table_find(const TupleTable *table, const Id *tuple)
{
    if (!table->count)
        return NO_TUPLE;
    uint32_t hash = 0;
    for (size_t c = 0; c < table->width; c++)
        hash = hash_id(hash, tuple[c]);
    const Id *slot = find_slot(table, tuple, hash, table->width);
    return slot[1] ? slot[1] - 1 : NO_TUPLE;
}

size_t tuple_table_add_new(TupleTable *table, const Id *const *columns, size_t n_rows,
                           uint32_t *rows)
{
    uint32_t first = table->count;
    tuple_table_add_batch(table, columns, n_rows, rows);
    size_t n_new = 0;
    for (size_t row = 0; row < n_rows; row++)
        if (rows[row] == first + n_new)
            rows[n_new++] = (uint32_t)row;
    return n_new;
}
