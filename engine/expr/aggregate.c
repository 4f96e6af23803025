/* The set functions of SPARQL 1.1, section 18.5.1. */
#include "engine/expr/aggregate.h"

#include "engine/expr/order.h"
#include "engine/expr/program.h"

/* A group's state starts as zero bytes. */

typedef struct {
    Number sum; /* It owns its digits. */
    int64_t count;
    bool failed;
} Sum;

typedef struct {
    Id id;
    bool chosen;
} ChosenValue;

/* A linked list through the aggregator's `links`, whose positions count from 1. */
typedef struct {
    uint32_t first, last;
} Members;

typedef struct {
    size_t state_size;
    void (*add)(Aggregator *aggregator, void *state, Id id); /* NULL for COUNT. */
    Id (*finish)(Aggregator *aggregator, const void *state);
    bool reads_text; /* Whether `add` reads the term's text. */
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

static Id intern(const Aggregator *aggregator, Value value)
{
    return value_intern(&value, aggregator->evaluator->terms, &aggregator->evaluator->scratch);
}

static Id finish_count(Aggregator *aggregator, const void *state)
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

static void add_to_sum(Aggregator *aggregator, void *state, Id id)
{
    Sum *sum = state;
    Scratch *scratch = &aggregator->evaluator->scratch;
    scratch_reset(scratch);
    Value value;
    Number total;
    value_read_id(&value, aggregator->evaluator->terms, id, scratch);
    if (sum->failed || value.kind != VALUE_NUMBER ||
        !number_add(&sum->sum, &value.number, scratch, &total)) {
        sum->failed = true;
        return;
    }
    if (digits_of(&total)) {
        budget_charge(scratch->budget, strlen(total.exact.digits) + 1);
        total.exact.digits = g_strdup(total.exact.digits);
    }
    free_digits(&sum->sum, scratch->budget);
    sum->sum = total;
    sum->count++;
}

static Id finish_sum(Aggregator *aggregator, const void *state)
{
    const Sum *sum = state;
    return sum->failed ? NO_ID : intern(aggregator, value_of_number(sum->sum));
}

static Id finish_average(Aggregator *aggregator, const void *state)
{
    const Sum *sum = state;
    Number count = number_of_integer(sum->count);
    Number mean = sum->sum;
    if (sum->failed ||
        (sum->count && !number_divide(&sum->sum, &count, &aggregator->evaluator->scratch, &mean)))
        return NO_ID;
    return intern(aggregator, value_of_number(mean));
}

/* An error is the least value in the order of ORDER BY, so it decides MIN and not MAX. */
static void add_to_extreme(Aggregator *aggregator, void *state, Id id)
{
    ChosenValue *choice = state;
    int sense = aggregator->aggregate->kind == AGGREGATE_MIN ? -1 : 1;
    int order = choice->chosen ? sense * order_compare(aggregator->evaluator, id, choice->id) : 1;
    /* A tie, as of 1 and 1.0, is broken by the text, so that row order does not matter. */
    const Dict *terms = aggregator->evaluator->terms;
    if (order == 0 && id != choice->id && !aggregator->evaluator->scratch.failed)
        order = strcmp(dict_text(terms, choice->id).data, dict_text(terms, id).data);
    if (order > 0)
        *choice = (ChosenValue){id, true};
}

static void add_to_sample(Aggregator *aggregator, void *state, Id id)
{
    ChosenValue *choice = state;
    if (choice->id == NO_ID)
        choice->id = id;
}

static Id finish_choice(Aggregator *aggregator, const void *state)
{
    return ((const ChosenValue *)state)->id;
}

static void add_member(Aggregator *aggregator, void *state, Id id)
{
    Members *list = state;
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

static Id finish_concatenation(Aggregator *aggregator, const void *state)
{
    const Members *list = state;
    const char *given = aggregator->aggregate->separator;
    Span separator = given ? term_split(span_of(given)).value : span_of(" ");
    Evaluator *evaluator = aggregator->evaluator;
    g_autoptr(GString) joined = g_string_new(NULL);
    for (uint32_t at = list->first; at; at = aggregator->links.ids[at - 1]) {
        Id id = aggregator->members.ids[at - 1];
        if (id == NO_ID || dict_kind(evaluator->terms, id) == TERM_BLANK)
            return NO_ID;
        Span member = dict_text(evaluator->terms, id);
        if (term_is_triple(member.data))
            return NO_ID;
        Span text = term_split(member).value;
        if (at != list->first)
            term_append_unescaped(joined, separator);
        term_append_unescaped(joined, text);
        if (!scratch_work(&evaluator->scratch, 1 + separator.length + text.length) ||
            !scratch_allows(&evaluator->scratch, joined->len))
            return NO_ID;
    }
    GString *term = scratch_buffer(&evaluator->scratch);
    term_append_literal(term, (Span){joined->str, joined->len}, span_of(""), span_of(""));
    return dict_intern(evaluator->terms, (Span){term->str, term->len}, evaluator->budget);
}

static const SetFunction set_functions[] = {
    [AGGREGATE_COUNT] = {sizeof(int64_t), NULL, finish_count},
    [AGGREGATE_SUM] = {sizeof(Sum), add_to_sum, finish_sum, true},
    [AGGREGATE_AVG] = {sizeof(Sum), add_to_sum, finish_average, true},
    [AGGREGATE_MIN] = {sizeof(ChosenValue), add_to_extreme, finish_choice, true},
    [AGGREGATE_MAX] = {sizeof(ChosenValue), add_to_extreme, finish_choice, true},
    [AGGREGATE_SAMPLE] = {sizeof(ChosenValue), add_to_sample, finish_choice},
    [AGGREGATE_GROUP_CONCAT] = {sizeof(Members), add_member, finish_concatenation},
};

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
    if (aggregator->function->add == add_to_sum)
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

void aggregator_add(Aggregator *aggregator, const uint32_t *groups, const Id *values, size_t count)
{
    uint32_t highest = 0;
    for (size_t i = 0; i < count; i++)
        highest = MAX(highest, groups[i]);
    reserve_group(aggregator, highest);
    if (aggregator->function->reads_text)
        value_prefetch(aggregator->evaluator->terms, values, count);
    if (aggregator->function->add) {
        for (size_t i = 0; i < count; i++)
            aggregator->function->add(aggregator, state_of(aggregator, groups[i]), values[i]);
        return;
    }
    int64_t *counts = state_of(aggregator, 0);
    for (size_t i = 0; i < count; i++)
        counts[groups[i]] += !values || values[i] != NO_ID;
}

Id aggregator_result(Aggregator *aggregator, uint32_t group)
{
    reserve_group(aggregator, group);
    scratch_reset(&aggregator->evaluator->scratch);
    return aggregator->function->finish(aggregator, state_of(aggregator, group));
}
