#include "engine/path/stateful/path_aggregates.h"

#include "engine/expr/evaluate.h"
#include "engine/expr/value.h"

#include <stdlib.h>

typedef struct {
    Number sum;
    int64_t count;
} Total;

/* A part of a condition that says `total < limit` or `total <= limit`. */
typedef struct {
    size_t total;
    Number limit;
    bool strict;
} UpperBound;

struct Accumulator {
    const PathAggregates *aggregates;
    size_t first;     /* Its first total within an entry. */
    IdVec *solutions; /* Distinct rows of a term and its summands, sorted. */
    IdVec *terms;     /* The term of each row. */
    bool *monotone;   /* For each total, whether it never decreases. */
    GArray *bounds;   /* Of UpperBound, on monotone totals. */
    Program *program; /* The condition, or NULL if it is only `bounds`. */
};

struct AggregateTable {
    PathContext *context;
    GPtrArray *accumulators;
    Evaluator *evaluator; /* Made on first use. */
    const Id **columns;   /* By variable, for the evaluator. */
    Scratch constants;    /* For the long numbers among the bounds. */
    Scratch sums;

    size_t width;
    uint32_t count;
    Total *totals;
    size_t bytes;
};

static void aggregate_table_clear(void *data)
{
    AggregateTable *table = data;
    g_ptr_array_unref(table->accumulators);
    g_clear_pointer(&table->evaluator, evaluator_free);
    scratch_clear(&table->constants);
    scratch_clear(&table->sums);
    budget_realloc(table->context->budget, table->totals, table->bytes, 0);
}

AggregateTable *aggregate_table_new(PathContext *context)
{
    AggregateTable *table = ARENA_NEW(context->arena, AggregateTable, 1);
    *table = (AggregateTable){.context = context,
                              .accumulators = g_ptr_array_new(),
                              .constants.budget = context->budget,
                              .sums.budget = context->budget};
    return arena_defer(context->arena, table, aggregate_table_clear);
}

static Value value_of(AggregateTable *table, Id id)
{
    Value value;
    value_read_id(&value, table->context->terms, id, &table->sums);
    return value;
}

/* Reduces a solution's values for COUNT to 0 or 1, and notes the totals that can decrease. Returns
 * false if a value that must be a number is not. */
static bool normalise(AggregateTable *table, Accumulator *accumulator, Id *row)
{
    const Number zero = number_of_integer(0);
    for (size_t i = 0; i < accumulator->aggregates->n_totals; i++) {
        const Aggregate *total = &accumulator->aggregates->totals[i];
        Id *summand = &row[1 + i];
        if (total->kind == AGGREGATE_COUNT) {
            *summand = !total->expr || *summand != NO_ID;
            continue;
        }
        Value value = value_of(table, *summand);
        if (value.kind != VALUE_NUMBER)
            return false;
        Order sign = number_compare(&value.number, &zero);
        accumulator->monotone[i] &= sign == ORDER_GREATER || sign == ORDER_EQUAL;
    }
    return true;
}

static int compare_rows(const void *a, const void *b, void *width)
{
    const Id *first = a;
    const Id *second = b;
    for (size_t i = 0; i < GPOINTER_TO_SIZE(width); i++)
        if (first[i] != second[i])
            return first[i] < second[i] ? -1 : 1;
    return 0;
}

static void list_solutions(AggregateTable *table, Accumulator *accumulator, const Test *test)
{
    PathContext *context = table->context;
    size_t width = 1 + test->aggregates->n_totals;
    IdVec *rows = accumulator->solutions = path_context_new_vec(context);
    IdVec *terms = accumulator->terms = path_context_new_vec(context);
    context->context->list_solutions(context->context->data, test, context->graph, rows);
    size_t count = 0;
    for (size_t at = 0; at < rows->count && path_context_spend(context, LOOKUP_WORK); at += width)
        if (normalise(table, accumulator, rows->ids + at))
            memmove(rows->ids + count++ * width, rows->ids + at, width * sizeof(Id));
    if (count)
        qsort_r(rows->ids, count, width * sizeof(Id), compare_rows, GSIZE_TO_POINTER(width));
    for (size_t i = 0; i < count; i++) {
        const Id *row = rows->ids + i * width;
        Id *kept = rows->ids + terms->count * width;
        if (terms->count && compare_rows(kept - width, row, GSIZE_TO_POINTER(width)) == 0)
            continue;
        memmove(kept, row, width * sizeof(Id));
        idvec_push(terms, *kept);
    }
}

static bool add_bound(AggregateTable *table, Accumulator *accumulator, const Expr *total,
                      const Expr *limit, bool strict)
{
    if (total->kind != EXPR_VARIABLE || limit->kind != EXPR_TERM)
        return false;
    Value value;
    value_read(&value, span_of(limit->term), &table->constants);
    size_t i = 0;
    while (accumulator->aggregates->totals[i].result != total->var)
        i++;
    if (value.kind != VALUE_NUMBER || !accumulator->monotone[i])
        return false;
    UpperBound bound = {i, value.number, strict};
    g_array_append_val(accumulator->bounds, bound);
    return true;
}

/* Returns whether the condition is nothing but upper bounds. */
static bool find_bounds(AggregateTable *table, Accumulator *accumulator, const Expr *condition)
{
    if (condition->kind != EXPR_CALL)
        return false;
    Function function = condition->function;
    Expr *const *args = condition->args;
    if (function == FN_LESS || function == FN_LESS_OR_EQUAL)
        return add_bound(table, accumulator, args[0], args[1], function == FN_LESS);
    if (function == FN_GREATER || function == FN_GREATER_OR_EQUAL)
        return add_bound(table, accumulator, args[1], args[0], function == FN_GREATER);
    if (function == FN_EQUAL && !add_bound(table, accumulator, args[0], args[1], false))
        add_bound(table, accumulator, args[1], args[0], false);
    bool only_bounds = function == FN_AND;
    for (size_t i = 0; function == FN_AND && i < condition->n_args; i++)
        only_bounds &= find_bounds(table, accumulator, args[i]);
    return only_bounds;
}

static void compile_condition(AggregateTable *table, Accumulator *accumulator)
{
    PathContext *context = table->context;
    const Query *query = context->context->query;
    if (!table->evaluator) {
        table->evaluator = evaluator_new(query, context->terms, context->budget);
        table->columns = ARENA_NEW(context->arena, const Id *, query->variables->len);
    }
    GError *error = NULL;
    accumulator->program =
        evaluator_compile(table->evaluator, accumulator->aggregates->condition, NULL, NULL, &error);
    if (!accumulator->program)
        budget_fail(context->budget, error);
}

Accumulator *aggregate_table_register(AggregateTable *table, const Test *test)
{
    for (guint i = 0; i < table->accumulators->len; i++)
        if (((Accumulator *)table->accumulators->pdata[i])->aggregates == test->aggregates)
            return table->accumulators->pdata[i];
    Arena *arena = table->context->arena;
    const PathAggregates *aggregates = test->aggregates;
    Accumulator *accumulator = ARENA_NEW(arena, Accumulator, 1);
    *accumulator = (Accumulator){.aggregates = aggregates,
                                 .first = table->width,
                                 .monotone = ARENA_NEW(arena, bool, aggregates->n_totals),
                                 .bounds = g_array_new(FALSE, FALSE, sizeof(UpperBound))};
    arena_defer(arena, accumulator->bounds, (GDestroyNotify)g_array_unref);
    for (size_t i = 0; i < aggregates->n_totals; i++)
        accumulator->monotone[i] = aggregates->totals[i].kind != AGGREGATE_AVG;
    list_solutions(table, accumulator, test);
    if (!find_bounds(table, accumulator, aggregates->condition))
        compile_condition(table, accumulator);
    table->width += aggregates->n_totals;
    g_ptr_array_add(table->accumulators, accumulator);
    return accumulator;
}

static Total *entry_at(const AggregateTable *table, uint32_t entry)
{
    return table->totals + entry * table->width;
}

/* Room for one more entry, which does not count yet. */
static Total *reserve_entry(AggregateTable *table)
{
    size_t needed = (table->count + 1) * table->width * sizeof(Total);
    if (needed > table->bytes) {
        table->totals =
            budget_realloc(table->context->budget, table->totals, table->bytes, 2 * needed);
        table->bytes = 2 * needed;
    }
    return entry_at(table, table->count);
}

void aggregate_table_reset(AggregateTable *table)
{
    scratch_reset(&table->sums);
    table->count = 0;
    for (size_t i = 0; i < table->width; i++)
        reserve_entry(table)[i] = (Total){number_of_integer(0), 0};
    table->count = 1;
}

void aggregate_table_truncate(AggregateTable *table, uint32_t count)
{
    table->count = count;
}

uint32_t aggregate_table_count(const AggregateTable *table)
{
    return table->count;
}

static bool is_within_bounds(const Accumulator *accumulator, const Total *entry)
{
    for (guint i = 0; i < accumulator->bounds->len; i++) {
        const UpperBound *bound = &g_array_index(accumulator->bounds, UpperBound, i);
        Order order = number_compare(&entry[accumulator->first + bound->total].sum, &bound->limit);
        if (order != ORDER_LESS && (bound->strict || order != ORDER_EQUAL))
            return false;
    }
    return true;
}

static bool add_summands(AggregateTable *table, const Accumulator *accumulator, Total *entry,
                         const Id *summands)
{
    for (size_t i = 0; i < accumulator->aggregates->n_totals; i++) {
        Total *total = &entry[accumulator->first + i];
        Number summand = accumulator->aggregates->totals[i].kind == AGGREGATE_COUNT
                             ? number_of_integer(summands[i])
                             : value_of(table, summands[i]).number;
        total->count++;
        if (!number_add(&total->sum, &summand, &table->sums, &total->sum))
            return false;
    }
    return true;
}

void aggregate_table_accumulate(AggregateTable *table, const Accumulator *accumulator,
                                uint32_t entry, Id term)
{
    const IdVec *terms = accumulator->terms;
    size_t width = 1 + accumulator->aggregates->n_totals;
    for (size_t row = ids_lower_bound(terms->ids, 0, terms->count, term);
         row < terms->count && terms->ids[row] == term; row++) {
        Total *next = reserve_entry(table);
        memcpy(next, entry_at(table, entry), table->width * sizeof(Total));
        if (add_summands(table, accumulator, next, accumulator->solutions->ids + row * width + 1) &&
            is_within_bounds(accumulator, next))
            table->count++;
    }
}

/* The average of nothing is 0, as in SPARQL. */
static Id result_of(AggregateTable *table, AggregateKind kind, const Total *total, Scratch *scratch)
{
    Value value = value_of_number(total->sum);
    Number count = number_of_integer(total->count);
    if (kind == AGGREGATE_AVG && total->count &&
        !number_divide(&total->sum, &count, scratch, &value.number))
        return NO_ID;
    return value_intern(&value, table->context->terms, scratch);
}

static bool meets_condition(AggregateTable *table, const Accumulator *accumulator,
                            const Total *entry)
{
    const PathAggregates *aggregates = accumulator->aggregates;
    g_auto(Scratch) scratch = {.budget = table->context->budget};
    g_autofree Id *results = g_new(Id, aggregates->n_totals);
    for (size_t i = 0; i < aggregates->n_totals; i++) {
        results[i] =
            result_of(table, aggregates->totals[i].kind, &entry[accumulator->first + i], &scratch);
        table->columns[aggregates->totals[i].result] = &results[i];
    }
    uint32_t kept;
    return program_filter(accumulator->program, table->columns, 1, &kept) > 0;
}

bool aggregate_table_satisfied(AggregateTable *table, uint32_t entry)
{
    for (guint i = 0; i < table->accumulators->len; i++) {
        const Accumulator *accumulator = table->accumulators->pdata[i];
        const Total *totals = entry_at(table, entry);
        if (!is_within_bounds(accumulator, totals) ||
            (accumulator->program && !meets_condition(table, accumulator, totals)))
            return false;
    }
    return true;
}

bool aggregate_table_is_monotone(const AggregateTable *table)
{
    for (guint i = 0; i < table->accumulators->len; i++)
        if (((const Accumulator *)table->accumulators->pdata[i])->program)
            return false;
    return true;
}

bool aggregate_table_dominates(const AggregateTable *table, uint32_t entry, uint32_t other)
{
    for (size_t i = 0; i < table->width; i++)
        if (number_compare(&entry_at(table, entry)[i].sum, &entry_at(table, other)[i].sum) ==
            ORDER_GREATER)
            return false;
    return true;
}

double aggregate_table_cost(const AggregateTable *table, uint32_t entry)
{
    return table->width ? number_to_double(&entry_at(table, entry)->sum) : 0;
}
