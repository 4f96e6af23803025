/* Running aggregates (COUNT, SUM, AVG) along the paths of one stateful search.
 *
 * An entry of the table holds every total of one partial path, as a sum and a count. Entries are
 * numbered, and entry 0 is that of the empty path. Extending a path costs a binary search and
 * one copy of its entry for each solution. The arithmetic is SPARQL's. An upper bound on a total
 * that never decreases prunes a path as soon as it is exceeded.
 *
 * Example: under `SUM(?km) < 10`, a path with the total 7 takes a step of 2 km to a new entry
 * with the total 9. A step of 4 km makes no entry. */
#pragma once

#include "engine/path/context.h"

typedef struct AggregateTable AggregateTable;
typedef struct Accumulator
    Accumulator; /* The part of each entry that belongs to one PathAggregates. */

/* The context owns the result. */
AggregateTable *aggregate_table_new(PathContext *context);

/* `test` has aggregates. Register every such test before the first aggregate_table_reset(). */
Accumulator *aggregate_table_register(AggregateTable *table, const Test *test);

/* Drops all entries but 0; aggregate_table_truncate() keeps the first `count`. */
void aggregate_table_reset(AggregateTable *table);
void aggregate_table_truncate(AggregateTable *table, uint32_t count);
uint32_t aggregate_table_count(const AggregateTable *table);

/* Appends an entry, derived from `entry`, for each solution that the accumulator's pattern has for
 * `term`, unless it exceeds an upper bound on a monotone total. */
void aggregate_table_accumulate(AggregateTable *table, const Accumulator *accumulator,
                                uint32_t entry, Id term);

/* Whether a path that ends with these totals meets all conditions. */
bool aggregate_table_satisfied(AggregateTable *table, uint32_t entry);

/* Whether no total can decrease and all conditions are upper bounds; true if there are no totals.
 * Only then is dominance pruning sound. */
bool aggregate_table_is_monotone(const AggregateTable *table);

/* Whether each total of `entry` is at most that of `other`. */
bool aggregate_table_dominates(const AggregateTable *table, uint32_t entry, uint32_t other);

/* The first total as a double: the priority in a best-first search. */
double aggregate_table_cost(const AggregateTable *table, uint32_t entry);
