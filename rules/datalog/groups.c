#include "rules/datalog/groups.h"

#include "engine/base/tuple_table.h"
#include "engine/expr/aggregate.h"

typedef struct {
    const StepAggregate *source;
    Aggregator *aggregator;
    TupleTable distinct; /* A group's number and the arguments. */
    IdVec held;          /* Pairs of a value and a group's number, which are yet to be sorted. */
} Accumulator;

struct GroupTable {
    const RuleStep *step;
    const Dict *terms;
    Budget *budget;
    Evaluator *evaluator;
    TupleTable keys;
    uint32_t n_finished;
    IdVec results;
    Accumulator accumulators[];
};

GroupTable *group_table_new(const RuleStep *step, const Query *query, Dict *terms, Budget *budget)
{
    GroupTable *table = g_malloc(sizeof *table + step->n_aggregates * sizeof(Accumulator));
    *table = (GroupTable){.step = step,
                          .terms = terms,
                          .budget = budget,
                          .evaluator = evaluator_new(query, terms, budget),
                          .results.budget = budget};
    tuple_table_init(&table->keys, step->n_columns, budget);
    for (size_t i = 0; i < step->n_aggregates; i++) {
        const StepAggregate *source = &step->aggregates[i];
        Accumulator *accumulator = &table->accumulators[i];
        *accumulator =
            (Accumulator){.source = source,
                          .aggregator = aggregator_new(table->evaluator, source->function),
                          .held.budget = budget};
        tuple_table_init(&accumulator->distinct, 1 + __builtin_popcountll(source->arguments),
                         budget);
    }
    return table;
}

void group_table_free(GroupTable *table)
{
    for (size_t i = 0; i < table->step->n_aggregates; i++) {
        aggregator_free(table->accumulators[i].aggregator);
        tuple_table_clear(&table->accumulators[i].distinct);
        idvec_clear(&table->accumulators[i].held);
    }
    evaluator_free(table->evaluator);
    tuple_table_clear(&table->keys);
    idvec_clear(&table->results);
    g_free(table);
}

/* Floating-point addition is not associative. Integers and decimals are summed exactly, and before
 * any other value. */
static bool depends_on_order(const GroupTable *table, AggregateKind kind, Id value)
{
    if (kind != AGGREGATE_SUM && kind != AGGREGATE_AVG)
        return kind == AGGREGATE_SAMPLE || kind == AGGREGATE_GROUP_CONCAT;
    const char *text = value ? dict_text(table->terms, value).data : "";
    return g_str_has_suffix(text, "#double>") || g_str_has_suffix(text, "#float>");
}

static void accumulate(const GroupTable *table, Accumulator *accumulator, uint32_t group,
                       const Id *values)
{
    const Aggregate *function = accumulator->source->function;
    Id row[1 + CLAUSE_MAX_VARIABLES];
    size_t width = 0;
    row[width++] = group;
    for (uint64_t rest = accumulator->source->arguments; rest; rest &= rest - 1)
        row[width++] = values[__builtin_ctzll(rest)];
    uint32_t n_seen = accumulator->distinct.count;
    if (function->distinct && tuple_table_add(&accumulator->distinct, row) < n_seen)
        return;
    if (width > 1 && depends_on_order(table, function->kind, row[1]))
        idvec_append(&accumulator->held, (Id[]){row[1], group}, 2);
    else
        aggregator_add(accumulator->aggregator, &group, function->expr ? &row[1] : NULL, 1);
}

void group_table_add(GroupTable *table, const Id *values)
{
    const RuleStep *step = table->step;
    Id key[CLAUSE_MAX_VARIABLES];
    for (size_t i = 0; i < step->n_columns; i++)
        key[i] = values[step->columns[i].inner];
    uint32_t group = tuple_table_add(&table->keys, key);
    for (size_t i = 0; i < step->n_aggregates; i++)
        accumulate(table, &table->accumulators[i], group, values);
}

static int compare_texts(const void *left, const void *right, void *terms)
{
    Id a = *(const Id *)left, b = *(const Id *)right;
    return a && b ? strcmp(dict_text(terms, a).data, dict_text(terms, b).data) : (a > b) - (a < b);
}

static void add_held(const GroupTable *table, Accumulator *accumulator)
{
    IdVec *held = &accumulator->held;
    if (held->count)
        g_qsort_with_data(held->ids, (int)(held->count / 2), 2 * sizeof(Id), compare_texts,
                          (Dict *)table->terms);
    for (size_t i = 0; i < held->count; i += 2)
        aggregator_add(accumulator->aggregator, &held->ids[i + 1], &held->ids[i], 1);
    held->count = 0;
    if (accumulator->distinct.count)
        tuple_table_reset(&accumulator->distinct);
}

Range group_table_finish(GroupTable *table)
{
    const RuleStep *step = table->step;
    if (!step->n_columns)
        tuple_table_add(&table->keys, (Id[]){NO_ID});
    for (size_t i = 0; i < step->n_aggregates; i++)
        add_held(table, &table->accumulators[i]);
    Range groups = {table->n_finished, table->keys.count};
    idvec_reserve(&table->results, 1 + (groups.end - groups.begin) * step->n_aggregates);
    for (uint32_t group = groups.begin; group < groups.end; group++)
        for (size_t i = 0; i < step->n_aggregates; i++)
            idvec_push(&table->results,
                       aggregator_result(table->accumulators[i].aggregator, group));
    table->n_finished = groups.end;
    return groups;
}

const Id *group_table_keys(const GroupTable *table, uint32_t group)
{
    return table->step->n_columns ? tuple_table_get(&table->keys, group) : NULL;
}

const Id *group_table_results(const GroupTable *table, uint32_t group)
{
    return table->results.ids + group * table->step->n_aggregates;
}
