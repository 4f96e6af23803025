/* The predicates of an EntailedView: which there are, their super-properties, and an evaluator
 * for the pairs of each. All are computed on demand, and cached up to a fixed size.
 *
 * Example: with `:mother rdfs:subPropertyOf :parent`, predicates_above(:mother) has both, and
 * the evaluator of :parent scans the triples of both. */
#pragma once

#include "engine/algebra/query.h"
#include "engine/path/evaluator.h"

typedef struct ViewPredicates ViewPredicates;

/* The context owns the result. */
ViewPredicates *predicates_new(PathContext *context, const EntailedView *view);

/* The predicate and its super-properties. Valid until the next call. */
Ids predicates_above(ViewPredicates *predicates, Id predicate);

/* The union of that over several predicates. */
Ids predicates_above_any(ViewPredicates *predicates, Ids direct);

/* Every predicate that may have a pair. */
Ids predicates_all(ViewPredicates *predicates);

/* The pairs of one predicate. Valid until the next call. */
PathEvaluator *predicates_evaluator(ViewPredicates *predicates, Id predicate);

/* The id and the evaluator of a derived predicate, by its index in the view. */
Id predicates_derived_id(const ViewPredicates *predicates, size_t index);
PathEvaluator *predicates_derived_evaluator(ViewPredicates *predicates, size_t index);
