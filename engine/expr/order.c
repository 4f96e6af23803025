/* Dense ranking for ORDER BY. The distinct ids are sorted by value, on abbreviated keys that decide
 * most comparisons, and each id is replaced by its rank, so that rows can be radix sorted. For n
 * ids, d of them distinct, it takes O(d log d) comparisons of values and O(n log d) of ids.
 *
 * Example: the terms [10, 2, 02, 10] get the ranks [2, 1, 1, 2]. */
#include "engine/expr/order.h"

#include "engine/expr/program.h"
#include "engine/expr/spans.h"

#include <math.h>
#include <stdlib.h>

enum {
    STEPS_PER_POLL = 1 << 14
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

/* An abbreviated key: enough of a term to decide most comparisons without reading it again. */
typedef struct {
    uint32_t index; /* Among the distinct ids. */
    ValueKind class;
    union {
        Span text;
        double approximation; /* Never in the wrong order, but it may tie. */
    };
} SortKey;

typedef struct {
    Evaluator *evaluator;
    const Id *ids;
    size_t n_steps;
    bool stopped;
} Sorter;

static bool sorts_by_text(ValueKind class)
{
    return class < VALUE_NUMBER || class > VALUE_DURATION;
}

/* `texts` keeps what the key points to. */
static SortKey make_key(const Sorter *sorter, uint32_t index, Scratch *texts)
{
    Value value = {0};
    value_read_id(&value, sorter->evaluator->terms, sorter->ids[index], texts);
    SortKey key = {index, sort_class(value.kind)};
    if (sorts_by_text(key.class))
        key.text = value.text;
    else if (value.kind == VALUE_DATE_TIME)
        key.approximation = (double)date_time_instant(&value.date_time);
    else
        key.approximation = value.kind == VALUE_NUMBER ? number_to_double(&value.number) : 0;
    return key;
}

static bool poll_budget(Sorter *sorter)
{
    if (++sorter->n_steps % STEPS_PER_POLL == 0 && !budget_ok(sorter->evaluator->budget))
        sorter->stopped = true;
    return !sorter->stopped;
}

static int compare_keys(const void *left, const void *right, void *data)
{
    const SortKey *a = left;
    const SortKey *b = right;
    Sorter *sorter = data;
    if (!poll_budget(sorter))
        return 0;
    if (a->class != b->class)
        return ORDER_OF(a->class, b->class);
    if (sorts_by_text(a->class) &&
        !scratch_read(&sorter->evaluator->scratch, MIN(a->text.length, b->text.length)))
        return 0;
    int order = sorts_by_text(a->class) ? span_compare(a->text, b->text)
                                        : ORDER_OF(a->approximation, b->approximation);
    return order ? order
                 : order_compare(sorter->evaluator, sorter->ids[a->index], sorter->ids[b->index]);
}

/* Writes the rank of each of the distinct `ids` to `ranks`. */
static void rank_distinct(Evaluator *evaluator, const Id *ids, size_t count, Id *ranks)
{
    Sorter sorter = {evaluator, ids};
    g_auto(Scratch) texts = {.budget = evaluator->budget};
    g_autofree SortKey *keys = g_new0(SortKey, count);
    for (size_t i = 0; i < count && poll_budget(&sorter); i++)
        keys[i] = make_key(&sorter, (uint32_t)i, &texts);
    qsort_r(keys, count, sizeof *keys, compare_keys, &sorter);
    Id rank = ids[0] != NO_ID;
    for (size_t i = 0; i < count; i++) {
        rank += i > 0 && compare_keys(&keys[i - 1], &keys[i], &sorter) != 0;
        ranks[keys[i].index] = rank;
    }
}

void order_rank(Evaluator *evaluator, Id *ids, size_t count)
{
    if (!count)
        return;
    g_auto(IdVec) distinct = {.budget = evaluator->budget};
    idvec_append(&distinct, ids, count);
    distinct.count = ids_sort_unique(distinct.ids, count);
    size_t bytes = distinct.count * (2 * sizeof(SortKey) + sizeof(Id)); /* The sort needs a copy. */
    if (budget_charge(evaluator->budget, bytes)) {
        g_autofree Id *ranks = g_new0(Id, distinct.count);
        rank_distinct(evaluator, distinct.ids, distinct.count, ranks);
        for (size_t i = 0; i < count; i++)
            ids[i] = ranks[ids_lower_bound(distinct.ids, 0, distinct.count, ids[i])];
    }
    budget_release(evaluator->budget, bytes);
}
