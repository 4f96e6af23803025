/* The set functions of SPARQL 1.1, section 18.5.1, as typed accumulators: O(1) for each row, on
 * scalars where the values fit them. SUM adds exact numbers in one machine word, and carries that
 * into a number of any size when it would overflow.
 *
 * Example: for 1.5, 2.25 and 1e0, the word holds 15 tenths. It is carried into the sum when the
 * hundredths arrive, and the sum is 3.75 when the double makes it 4.75e0. */
#include "engine/expr/aggregate.h"

#include "engine/expr/order.h"
#include "engine/expr/program.h"

enum {
    PREFETCH_AHEAD = 8
};

/* A group's state starts as zero bytes. */

typedef struct {
    int64_t pending; /* Exact values not yet in `sum`, in units of 10^-scale. */
    int64_t count;
    uint8_t scale;
    bool has_decimal; /* Among those values. */
    bool failed;
    Number sum; /* It owns its digits. */
} Sum;

typedef struct {
    Scalar scalar; /* 0 until a value is chosen. */
    Id id;
} ChosenValue;

/* A linked list through the aggregator's `links`, whose positions count from 1. */
typedef struct {
    uint32_t first, last;
} Members;

typedef struct {
    size_t state_size;
    void (*add)(Aggregator *aggregator, const AggregateRows *rows);
    Id (*finish)(Aggregator *aggregator, void *state);
    bool is_typed;
} SetFunction;

struct Aggregator {
    Evaluator *evaluator;
    const Aggregate *aggregate;
    const SetFunction *function;
    char *states;
    size_t n_states;
    IdVec members; /* For GROUP_CONCAT: the values of all groups. */
    IdVec links;   /* For each member, the position of the next in its group. */
};

static inline size_t group_of(const AggregateRows *rows, size_t row)
{
    return rows->groups ? rows->groups[row] : rows->group;
}

static inline int64_t weight_of(const AggregateRows *rows, size_t row)
{
    return rows->weights ? rows->weights[row] : 1;
}

static Id intern(const Aggregator *aggregator, Value value)
{
    Evaluator *evaluator = aggregator->evaluator;
    Scalar scalar = scalar_of_value(&value);
    return scalar_is_value(scalar) ? scalar_intern(evaluator, scalar)
                                   : value_intern(&value, evaluator->terms, &evaluator->scratch);
}

static void add_to_counts(Aggregator *aggregator, const AggregateRows *rows)
{
    int64_t *counts = (int64_t *)aggregator->states;
    const Id *ids = rows->values.ids;
    if (rows->groups) {
        for (size_t row = 0; row < rows->count; row++)
            counts[rows->groups[row]] += !ids || ids[row] != NO_ID ? weight_of(rows, row) : 0;
        return;
    }
    int64_t total = ids || rows->weights ? 0 : (int64_t)rows->count;
    for (size_t row = 0; (ids || rows->weights) && row < rows->count; row++)
        total += weight_of(rows, row) * (!ids || ids[row] != NO_ID);
    counts[rows->group] += total;
}

static Id finish_count(Aggregator *aggregator, void *state)
{
    return intern(aggregator, value_of_number(number_of_integer(*(const int64_t *)state)));
}

static char *digits_of(const Number *number)
{
    return number_is_exact(number) ? (char *)number->exact.digits : NULL;
}

static void free_digits(const Number *number, Budget *budget)
{
    char *digits = digits_of(number);
    if (digits)
        budget_realloc(budget, digits, strlen(digits) + 1, 0);
}

static void add_number(Sum *sum, const Number *number, Scratch *scratch)
{
    Number total;
    if (sum->failed || !number_add(&sum->sum, number, scratch, &total)) {
        sum->failed = true;
        return;
    }
    if (digits_of(&total)) {
        budget_charge(scratch->budget, strlen(total.exact.digits) + 1);
        total.exact.digits = g_strdup(total.exact.digits);
    }
    free_digits(&sum->sum, scratch->budget);
    sum->sum = total;
}

static void carry(Sum *sum, Scratch *scratch)
{
    Number pending = {sum->has_decimal ? NUMBER_DECIMAL : NUMBER_INTEGER,
                      .exact = decimal_of(sum->pending, sum->scale, scratch)};
    if (sum->pending || sum->has_decimal)
        add_number(sum, &pending, scratch);
    sum->pending = 0;
    sum->has_decimal = false;
}

/* Floating-point addition rounds, so there a weight is that many additions. */
G_NO_INLINE static void add_slowly(Aggregator *aggregator, Sum *sum, const AggregateRows *rows,
                                   size_t row)
{
    Scratch *scratch = &aggregator->evaluator->scratch;
    scratch_reset(scratch);
    carry(sum, scratch);
    Value value = typed_column_value(aggregator->evaluator, &rows->values, row, scratch);
    Number weight = number_of_integer(weight_of(rows, row));
    if (value.kind != VALUE_NUMBER) {
        sum->failed = true;
    } else if (rows->weights && number_is_exact(&value.number) && number_is_exact(&sum->sum)) {
        sum->failed |= !number_multiply(&value.number, &weight, scratch, &value.number);
        add_number(sum, &value.number, scratch);
    } else {
        for (int64_t i = 0; i < weight.exact.small && scratch_work(scratch, sizeof(Number)); i++)
            add_number(sum, &value.number, scratch);
    }
}

/* False, with the sum as it was, unless machine arithmetic is enough. */
static inline bool add_quickly(Sum *sum, Scalar scalar, int64_t weight)
{
    if (G_LIKELY(scalar_is_exact(scalar) && number_is_exact(&sum->sum))) {
        int64_t total = 0;
        if (!sum->pending)
            sum->scale = (uint8_t)scalar_detail(scalar);
        if (scalar_detail(scalar) > sum->scale ||
            __builtin_mul_overflow(scalar_payload(scalar),
                                   POWERS_OF_TEN[sum->scale - scalar_detail(scalar)], &total) ||
            __builtin_mul_overflow(total, weight, &total) ||
            __builtin_add_overflow(total, sum->pending, &total))
            return false;
        sum->pending = total;
        sum->has_decimal |= scalar_kind(scalar) != SCALAR_INTEGER;
        return true;
    }
    if (weight > 1 || number_is_exact(&sum->sum) || scalar_kind(scalar) < SCALAR_INTEGER)
        return sum->failed;
    if (sum->sum.type == NUMBER_DOUBLE)
        sum->sum.real += scalar_to_double(scalar);
    else if (scalar_kind(scalar) == SCALAR_FLOAT)
        sum->sum.real = (float)(sum->sum.real + scalar_to_double(scalar));
    else
        return false;
    return true;
}

static void add_to_sums(Aggregator *aggregator, const AggregateRows *rows)
{
    for (size_t row = 0; row < rows->count; row++) {
        Sum *sum = (Sum *)aggregator->states + group_of(rows, row);
        sum->count += weight_of(rows, row);
        if (!add_quickly(sum, rows->values.scalars[row], weight_of(rows, row)))
            add_slowly(aggregator, sum, rows, row);
    }
}

static Id finish_sum(Aggregator *aggregator, void *state)
{
    Sum *sum = state;
    carry(sum, &aggregator->evaluator->scratch);
    return sum->failed ? NO_ID : intern(aggregator, value_of_number(sum->sum));
}

static Id finish_average(Aggregator *aggregator, void *state)
{
    Sum *sum = state;
    carry(sum, &aggregator->evaluator->scratch);
    Number count = number_of_integer(sum->count);
    Number mean = sum->sum;
    if (sum->failed ||
        (sum->count && !number_divide(&sum->sum, &count, &aggregator->evaluator->scratch, &mean)))
        return NO_ID;
    return intern(aggregator, value_of_number(mean));
}

/* An error is the least value in the order of ORDER BY, so it decides MIN and not MAX. A tie, as
 * of 1 and 1.0, is broken by the text, so that row order does not matter. */
G_NO_INLINE static void consider(Evaluator *evaluator, ChosenValue *choice, int sense,
                                 const TypedColumn *values, size_t row)
{
    int order = choice->scalar ? sense * order_compare_row(evaluator, values, row, choice->id) : 1;
    if (order < 0)
        return;
    Id id = typed_column_id(evaluator, values, row);
    if (order == 0 && id != choice->id && id != NO_ID && !evaluator->scratch.failed)
        order = strcmp(dict_text(evaluator->terms, choice->id).data,
                       dict_text(evaluator->terms, id).data);
    if (order > 0)
        *choice = (ChosenValue){values->scalars[row], id};
}

static void add_to_extremes(Aggregator *aggregator, const AggregateRows *rows)
{
    int sense = aggregator->aggregate->kind == AGGREGATE_MIN ? -1 : 1;
    const TypedColumn *values = &rows->values;
    for (size_t row = 0; row < rows->count; row++) {
        ChosenValue *choice = (ChosenValue *)aggregator->states + group_of(rows, row);
        Scalar scalar = values->scalars[row];
        Id id = values->ids[row];
        int order = order_compare_scalars(scalar, choice->scalar);
        if (G_LIKELY(order == -sense) || (id == choice->id && scalar == choice->scalar))
            continue;
        if (order == sense && id != NO_ID)
            *choice = (ChosenValue){scalar, id};
        else
            consider(aggregator->evaluator, choice, sense, values, row);
    }
}

static void add_to_samples(Aggregator *aggregator, const AggregateRows *rows)
{
    for (size_t row = 0; row < rows->count; row++) {
        ChosenValue *choice = (ChosenValue *)aggregator->states + group_of(rows, row);
        if (choice->id == NO_ID)
            choice->id = rows->values.ids[row];
    }
}

static Id finish_choice(Aggregator *aggregator, void *state)
{
    return ((const ChosenValue *)state)->id;
}

static void add_member(Aggregator *aggregator, Members *list, Id id)
{
    if (aggregator->members.count == UINT32_MAX) {
        budget_fail(aggregator->evaluator->budget,
                    g_error_new(RHO_ERROR, RHO_ERROR_LIMIT, "GROUP_CONCAT has too many values"));
        return;
    }
    idvec_push(&aggregator->members, id);
    idvec_push(&aggregator->links, 0);
    uint32_t position = (uint32_t)aggregator->members.count;
    *(list->last ? &aggregator->links.ids[list->last - 1] : &list->first) = position;
    list->last = position;
}

static void add_members(Aggregator *aggregator, const AggregateRows *rows)
{
    for (size_t row = 0; row < rows->count; row++)
        add_member(aggregator, (Members *)aggregator->states + group_of(rows, row),
                   rows->values.ids[row]);
}

/* A literal's lexical form joins with its escapes. An IRI's escapes are not a literal's. */
static void append_member(GString *term, Span member)
{
    TermParts parts = term_split(member);
    if (parts.kind == TERM_LITERAL || !memchr(parts.value.data, '\\', parts.value.length)) {
        span_append(term, parts.value);
        return;
    }
    g_autoptr(GString) plain = g_string_new(NULL);
    g_autoptr(GString) literal = g_string_new(NULL);
    term_append_unescaped(plain, parts.value);
    term_append_literal(literal, (Span){plain->str, plain->len}, span_of(""), span_of(""));
    span_append(term, term_split((Span){literal->str, literal->len}).value);
}

/* Prefetches a member's text, and returns the position of the next. */
static uint32_t prefetch_member(const Aggregator *aggregator, uint32_t at)
{
    if (!at)
        return 0;
    value_prefetch(aggregator->evaluator->terms, &aggregator->members.ids[at - 1], 1);
    return aggregator->links.ids[at - 1];
}

static Id finish_concatenation(Aggregator *aggregator, void *state)
{
    const Members *list = state;
    const char *given = aggregator->aggregate->separator;
    Span separator = given ? term_split(span_of(given)).value : span_of(" ");
    Evaluator *evaluator = aggregator->evaluator;
    uint32_t ahead = list->first;
    for (int i = 0; i < PREFETCH_AHEAD; i++)
        ahead = prefetch_member(aggregator, ahead);
    GString *term = g_string_append_c(scratch_buffer(&evaluator->scratch), '"');
    for (uint32_t at = list->first; at; at = aggregator->links.ids[at - 1]) {
        ahead = prefetch_member(aggregator, ahead);
        Id id = aggregator->members.ids[at - 1];
        Span member = id == NO_ID ? (Span){0} : dict_text(evaluator->terms, id);
        if (id == NO_ID || term_kind(member.data) == TERM_BLANK || term_is_triple(member.data))
            return NO_ID;
        if (at != list->first)
            span_append(term, separator);
        append_member(term, member);
        if (!scratch_work(&evaluator->scratch, separator.length + member.length) ||
            !scratch_allows(&evaluator->scratch, term->len))
            return NO_ID;
    }
    g_string_append_c(term, '"');
    return dict_intern(evaluator->terms, (Span){term->str, term->len}, evaluator->budget);
}

static const SetFunction set_functions[] = {
    [AGGREGATE_COUNT] = {sizeof(int64_t), add_to_counts, finish_count},
    [AGGREGATE_SUM] = {sizeof(Sum), add_to_sums, finish_sum, true},
    [AGGREGATE_AVG] = {sizeof(Sum), add_to_sums, finish_average, true},
    [AGGREGATE_MIN] = {sizeof(ChosenValue), add_to_extremes, finish_choice, true},
    [AGGREGATE_MAX] = {sizeof(ChosenValue), add_to_extremes, finish_choice, true},
    [AGGREGATE_SAMPLE] = {sizeof(ChosenValue), add_to_samples, finish_choice},
    [AGGREGATE_GROUP_CONCAT] = {sizeof(Members), add_members, finish_concatenation},
};

bool aggregate_is_typed(AggregateKind kind)
{
    return set_functions[kind].is_typed;
}

Aggregator *aggregator_new(Evaluator *evaluator, const Aggregate *aggregate)
{
    Aggregator *aggregator = g_new(Aggregator, 1);
    *aggregator = (Aggregator){
        .evaluator = evaluator,
        .aggregate = aggregate,
        .function = &set_functions[aggregate->kind],
        .members.budget = evaluator->budget,
        .links.budget = evaluator->budget,
    };
    return aggregator;
}

static void *state_of(const Aggregator *aggregator, size_t group)
{
    return aggregator->states + group * aggregator->function->state_size;
}

void aggregator_free(Aggregator *aggregator)
{
    if (!aggregator)
        return;
    Budget *budget = aggregator->members.budget;
    if (aggregator->function->add == add_to_sums)
        for (size_t group = 0; group < aggregator->n_states; group++)
            free_digits(&((Sum *)state_of(aggregator, group))->sum, budget);
    budget_realloc(budget, aggregator->states,
                   aggregator->n_states * aggregator->function->state_size, 0);
    idvec_clear(&aggregator->members);
    idvec_clear(&aggregator->links);
    g_free(aggregator);
}

static void reserve_group(Aggregator *aggregator, size_t group)
{
    if (group < aggregator->n_states)
        return;
    size_t old_bytes = aggregator->n_states * aggregator->function->state_size;
    aggregator->n_states = MAX(group + 1, 2 * aggregator->n_states);
    size_t bytes = aggregator->n_states * aggregator->function->state_size;
    aggregator->states =
        budget_realloc(aggregator->evaluator->budget, aggregator->states, old_bytes, bytes);
    memset(aggregator->states + old_bytes, 0, bytes - old_bytes);
}

void aggregator_add_rows(Aggregator *aggregator, const AggregateRows *rows)
{
    uint32_t highest = rows->group;
    for (size_t i = 0; rows->groups && i < rows->count; i++)
        highest = MAX(highest, rows->groups[i]);
    reserve_group(aggregator, highest);
    aggregator->function->add(aggregator, rows);
}

void aggregator_add(Aggregator *aggregator, const uint32_t *groups, const Id *values, size_t count)
{
    Scalar scalars[CHUNK_ROWS];
    for (size_t first = 0; first < count; first += CHUNK_ROWS) {
        AggregateRows rows = {.count = MIN(count - first, CHUNK_ROWS),
                              .groups = groups ? groups + first : NULL,
                              .values = {scalars, values ? values + first : NULL}};
        if (aggregator->function->is_typed)
            scalars_read(aggregator->evaluator->terms, rows.values.ids, rows.count, scalars);
        aggregator_add_rows(aggregator, &rows);
    }
}

Id aggregator_result(Aggregator *aggregator, uint32_t group)
{
    reserve_group(aggregator, group);
    scratch_reset(&aggregator->evaluator->scratch);
    return aggregator->function->finish(aggregator, state_of(aggregator, group));
}
