/* Dense ranking for ORDER BY. The distinct ids are radix sorted on abbreviated keys of 64 bits, and
 * each id is replaced by its rank. Texts with equal keys are sorted again on their next 8 bytes, as
 * in an MSD radix sort, and what still ties is sorted by comparison. That is about O(n) for n ids,
 * and O(n log n) comparisons of values at worst.
 *
 * Example: the terms [10, 2, 02, 10] get the ranks [2, 1, 1, 2]. */
#include "engine/expr/order.h"

#include "engine/base/pages.h"
#include "engine/base/radix_sort.h"
#include "engine/base/tuple_table.h"
#include "engine/expr/program.h"
#include "engine/expr/spans.h"

#include <math.h>
#include <stdlib.h>

enum {
    STEPS_PER_POLL = 1 << 14,
    MAX_RADIX_BYTES = 256, /* Of a text. It bounds the recursion. */
};

/* Promotion rounds, so < is not transitive across the numeric types. This order is: it goes by the
 * nearest double, and then by the exact value. NaN comes first. */
static int compare_numbers(const Number *a, const Number *b, Scratch *scratch)
{
    if (number_is_exact(a) && number_is_exact(b))
        return decimal_compare(a->exact, b->exact);
    double x = number_to_double(a);
    double y = number_to_double(b);
    if (isunordered(x, y))
        return !isnan(x) - !isnan(y);
    if (x != y || (!number_is_exact(a) && !number_is_exact(b)))
        return ORDER_OF(x, y);
    Number real = {NUMBER_DOUBLE, .real = x};
    Number exact;
    int order = number_convert(&real, NUMBER_DECIMAL, scratch, &exact)
                    ? decimal_compare(number_is_exact(a) ? a->exact : b->exact, exact.exact)
                    : ORDER_OF(0, x);
    return number_is_exact(a) ? order : -order;
}

/* Dates of all types share one timeline. */
static int compare_date_times(const DateTime *a, const DateTime *b)
{
    Wide difference = date_time_instant(a) - date_time_instant(b);
    return difference ? ORDER_OF(difference, 0) : ORDER_OF(a->type, b->type);
}

/* By length, with the mean month of the calendar. */
static int compare_durations(const Duration *a, const Duration *b)
{
    const Wide seconds_per_month = 2629746;
    Wide x = a->months * seconds_per_month + a->ticks / TICKS_PER_SECOND;
    Wide y = b->months * seconds_per_month + b->ticks / TICKS_PER_SECOND;
    if (x != y)
        return ORDER_OF(x, y);
    return a->months != b->months ? ORDER_OF(a->months, b->months) : ORDER_OF(a->ticks, b->ticks);
}

/* Strings with and without a language sort together. */
static ValueKind sort_class(ValueKind kind)
{
    return kind == VALUE_TAGGED ? VALUE_STRING : kind;
}

static int compare_values(const Value *a, const Value *b, Scratch *scratch)
{
    if (sort_class(a->kind) != sort_class(b->kind))
        return ORDER_OF(a->kind, b->kind);
    switch (a->kind) {
    case VALUE_NUMBER:
        return compare_numbers(&a->number, &b->number, scratch);
    case VALUE_BOOLEAN:
        return ORDER_OF(a->boolean, b->boolean);
    case VALUE_DATE_TIME:
        return compare_date_times(&a->date_time, &b->date_time);
    case VALUE_DURATION:
        return compare_durations(&a->duration, &b->duration);
    default: {
        int order = span_compare(a->text, b->text);
        return order ? order : span_compare(a->datatype, b->datatype);
    }
    }
}

int order_compare(Evaluator *evaluator, Id a, Id b)
{
    if (a == b || a == NO_ID || b == NO_ID)
        return ORDER_OF(a, b);
    Value x;
    Value y;
    scratch_reset(&evaluator->scratch);
    value_read_id(&x, evaluator->terms, a, &evaluator->scratch);
    value_read_id(&y, evaluator->terms, b, &evaluator->scratch);
    return compare_values(&x, &y, &evaluator->scratch);
}

int order_compare_row(Evaluator *evaluator, const TypedColumn *column, size_t row, Id term)
{
    if (column->ids[row] != NO_ID)
        return order_compare(evaluator, column->ids[row], term);
    scratch_reset(&evaluator->scratch);
    Value x = typed_column_value(evaluator, column, row, &evaluator->scratch);
    Value y = {0};
    value_read_id(&y, evaluator->terms, term, &evaluator->scratch);
    if (x.kind == VALUE_ERROR || y.kind == VALUE_ERROR)
        return ORDER_OF(x.kind, y.kind);
    return compare_values(&x, &y, &evaluator->scratch);
}

typedef struct {
    uint64_t abbreviation; /* Never in the wrong order within a class, but it may tie. */
    uint32_t index;        /* Among the distinct ids. */
    uint8_t class;
    bool ties; /* With the key before it, once they are sorted. */
} SortKey;

typedef struct {
    Evaluator *evaluator;
    const Id *ids;
    Span *texts; /* For each id whose class sorts by text. */
    SortKey *buffer;
    size_t n_steps;
    bool stopped;
} Sorter;

static bool sorts_by_text(ValueKind class)
{
    return class < VALUE_NUMBER || class > VALUE_DURATION;
}

/* Maps doubles to integers in the same order, with NaN first and one zero. */
static uint64_t abbreviate_real(double real)
{
    uint64_t bits = 0;
    if (real != 0)
        memcpy(&bits, &real, sizeof bits);
    return isnan(real) ? 0 : bits >> 63U ? ~bits : bits | UINT64_C(1) << 63U;
}

static uint64_t abbreviate_text(Span text, size_t offset)
{
    uint64_t bytes = 0;
    if (offset < text.length)
        memcpy(&bytes, text.data + offset, MIN(text.length - offset, sizeof bytes));
    return GUINT64_FROM_BE(bytes);
}

/* `texts` keeps what the sorter's texts point to. */
static SortKey make_key(const Sorter *sorter, uint32_t index, Scalar scalar, Scratch *texts)
{
    if (scalar_is_number(scalar))
        return (SortKey){abbreviate_real(scalar_to_double(scalar)), index, VALUE_NUMBER};
    if (scalar_kind(scalar) == SCALAR_DATE_TIME)
        return (SortKey){abbreviate_real((double)scalar_milliseconds(scalar)), index,
                         VALUE_DATE_TIME};
    Value value = {0};
    value_read_id(&value, sorter->evaluator->terms, sorter->ids[index], texts);
    SortKey key = {0, index, sort_class(value.kind)};
    sorter->texts[index] = value.text;
    if (sorts_by_text(key.class)) {
        key.abbreviation = abbreviate_text(value.text, 0);
    } else if (value.kind == VALUE_DATE_TIME) {
        Wide milliseconds = date_time_instant(&value.date_time) / TICKS_PER_MILLISECOND;
        key.abbreviation = abbreviate_real((double)milliseconds);
    } else if (value.kind == VALUE_NUMBER) {
        key.abbreviation = abbreviate_real(number_to_double(&value.number));
    }
    return key;
}

static bool poll_budget(Sorter *sorter, size_t steps)
{
    sorter->n_steps += steps;
    if (sorter->n_steps >= STEPS_PER_POLL) {
        sorter->n_steps = 0;
        sorter->stopped |= !budget_ok(sorter->evaluator->budget);
    }
    return !sorter->stopped;
}

/* Of one class. */
static int compare_keys(const void *left, const void *right, void *data)
{
    const SortKey *a = left;
    const SortKey *b = right;
    Sorter *sorter = data;
    if (!poll_budget(sorter, 1))
        return 0;
    int order = 0;
    if (sorts_by_text(a->class)) {
        Span x = sorter->texts[a->index];
        Span y = sorter->texts[b->index];
        if (!scratch_read(&sorter->evaluator->scratch, MIN(x.length, y.length)))
            return 0;
        order = span_compare(x, y);
    }
    return order ? order
                 : order_compare(sorter->evaluator, sorter->ids[a->index], sorter->ids[b->index]);
}

static inline uint64_t digits_of(const SortKey *key, bool by_class)
{
    return by_class ? key->class : key->abbreviation;
}

DEFINE_RADIX_SORT(key_sort, SortKey, bool, digits_of)

/* Not inlined, to keep its counters out of the recursion below. */
G_NO_INLINE static void radix_sort(const Sorter *sorter, SortKey *keys, size_t count, bool by_class)
{
    uint64_t bits = key_sort_begin(keys, count, by_class);
    if (bits && key_sort_finish(keys, sorter->buffer, count, by_class, bits) != keys)
        memcpy(keys, sorter->buffer, count * sizeof *keys);
}

static size_t measure_run(const SortKey *keys, size_t count, bool by_class)
{
    size_t length = 1;
    while (length < count && digits_of(&keys[length], by_class) == digits_of(keys, by_class))
        length++;
    return length;
}

/* Abbreviates the texts again from `offset` on. False if that can tell none apart. */
static bool abbreviate_further(const Sorter *sorter, SortKey *keys, size_t count, size_t offset)
{
    bool has_more = false;
    for (size_t i = 0; sorts_by_text(keys->class) && offset < MAX_RADIX_BYTES && i < count; i++) {
        keys[i].abbreviation = abbreviate_text(sorter->texts[keys[i].index], offset);
        has_more |= offset < sorter->texts[keys[i].index].length;
    }
    return has_more;
}

/* Sorts keys of one class, whose texts agree before `offset`. */
static void sort_keys(Sorter *sorter, SortKey *keys, size_t count, size_t offset)
{
    radix_sort(sorter, keys, count, false);
    offset += sizeof keys->abbreviation;
    for (size_t length = 0; count && poll_budget(sorter, length); keys += length, count -= length) {
        length = measure_run(keys, count, false);
        if (length == 1)
            continue;
        if (abbreviate_further(sorter, keys, length, offset)) {
            sort_keys(sorter, keys, length, offset);
            continue;
        }
        qsort_r(keys, length, sizeof *keys, compare_keys, sorter);
        for (size_t i = 1; i < length; i++)
            keys[i].ties = compare_keys(&keys[i - 1], &keys[i], sorter) == 0;
    }
}

/* Writes the rank of each of the distinct `ids` to `ranks`. */
static void rank_distinct(Evaluator *evaluator, const Id *ids, size_t count, Id *ranks)
{
    g_autofree SortKey *keys =
        pages_prefer_huge(g_new(SortKey, 2 * count), 2 * count * sizeof *keys);
    g_autofree Span *spans = g_new(Span, count);
    g_auto(Scratch) texts = {.budget = evaluator->budget};
    Sorter sorter = {.evaluator = evaluator, .ids = ids, .texts = spans, .buffer = keys + count};
    for (size_t first = 0; first < count; first += CHUNK_ROWS) {
        Scalar scalars[CHUNK_ROWS];
        size_t length = MIN(count - first, CHUNK_ROWS);
        if (!poll_budget(&sorter, length))
            return;
        scalars_read(evaluator->terms, ids + first, length, scalars);
        for (size_t i = 0; i < length; i++)
            keys[first + i] = make_key(&sorter, (uint32_t)(first + i), scalars[i], &texts);
    }
    radix_sort(&sorter, keys, count, true);
    for (size_t first = 0, length = 0; first < count; first += length) {
        length = measure_run(keys + first, count - first, true);
        sort_keys(&sorter, keys + first, length, 0);
    }
    Id rank = 0;
    for (size_t i = 0; i < count; i++) {
        rank += !keys[i].ties && ids[keys[i].index] != NO_ID;
        ranks[keys[i].index] = rank;
    }
}

void order_rank(Evaluator *evaluator, Id *ids, size_t count)
{
    g_auto(TupleTable) distinct;
    tuple_table_init(&distinct, 1, evaluator->budget);
    for (size_t first = 0; first < count; first += CHUNK_ROWS) {
        uint32_t numbers[CHUNK_ROWS];
        size_t length = MIN(count - first, CHUNK_ROWS);
        tuple_table_add_batch(&distinct, (const Id *[]){ids + first}, length, numbers);
        memcpy(ids + first, numbers, length * sizeof *ids);
    }
    size_t bytes = distinct.count * (2 * sizeof(SortKey) + sizeof(Span) + sizeof(Id));
    if (budget_charge(evaluator->budget, bytes) && distinct.count) {
        g_autofree Id *ranks = g_new0(Id, distinct.count);
        rank_distinct(evaluator, tuple_table_get(&distinct, 0), distinct.count, ranks);
        for (size_t i = 0; i < count; i++)
            ids[i] = ranks[ids[i]];
    }
    budget_release(evaluator->budget, bytes);
}
