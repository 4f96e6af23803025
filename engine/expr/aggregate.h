/* The running values of one aggregate, for groups that are numbered densely from 0. */
#pragma once

#include "engine/expr/evaluate.h"

typedef struct Aggregator Aggregator;

Aggregator *aggregator_new(Evaluator *evaluator, const Aggregate *aggregate);
void aggregator_free(Aggregator *aggregator);

/* Adds `values[i]`, NO_ID for an error, to the group `groups[i]`. `values` is NULL for COUNT(*).
 * For DISTINCT the caller has removed duplicates. */
void aggregator_add(Aggregator *aggregator, const uint32_t *groups, const Id *values, size_t count);

/* The value of a group, which may have had nothing added; NO_ID for an error. */
Id aggregator_result(Aggregator *aggregator, uint32_t group);
