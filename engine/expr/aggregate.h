/* The running values of one aggregate, for groups that are numbered densely from 0. */
#pragma once

#include "engine/expr/evaluate.h"

typedef struct Aggregator Aggregator;

Aggregator *aggregator_new(Evaluator *evaluator, const Aggregate *aggregate);
void aggregator_free(Aggregator *aggregator);

/* Adds `values[i]`, NO_ID for an error, to the group `groups[i]`. `values` is NULL for COUNT(*).
 * `groups` is NULL for group 0. For DISTINCT the caller has removed duplicates. */
void aggregator_add(Aggregator *aggregator, const uint32_t *groups, const Id *values, size_t count);

/* A batch of rows for an aggregator. */
typedef struct {
    size_t count;
    const uint32_t *groups; /* NULL if all are in `group`. */
    uint32_t group;
    const int64_t *weights; /* How many times each row counts, or NULL for once. */
    TypedColumn values;     /* Its `ids` are NULL for COUNT(*). */
} AggregateRows;

/* Whether an aggregate of this kind reads `values.scalars`. Otherwise every term needs its id. */
bool aggregate_is_typed(AggregateKind kind);

/* GROUP_CONCAT takes no weights. */
void aggregator_add_rows(Aggregator *aggregator, const AggregateRows *rows);

/* The value of a group, which may have had nothing added; NO_ID for an error. */
Id aggregator_result(Aggregator *aggregator, uint32_t group);
