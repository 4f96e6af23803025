/* The predicates of a graph under a EntailedView: which there are, and where each gets its pairs.
 */
#pragma once

#include "engine/algebra/query.h"
#include "engine/path/evaluator.h"

typedef struct Predicates Predicates;

/* The scope owns it. */
Predicates *predicates_new(PathContext *scope, const EntailedView *view);

/* The predicates that a triple with this one holds for. Valid until the next call. */
Ids predicates_above(Predicates *predicates, Id predicate);

/* The same for a triple with each of these. */
Ids predicates_above_any(Predicates *predicates, Ids own);

/* Every predicate that may have a pair. */
Ids predicates_all(Predicates *predicates);

/* The pairs of one predicate. Valid until the next call. */
PathEvaluator *predicates_relation(Predicates *predicates, Id predicate);

/* Those of the view's derived predicates, by their position in it. */
Id predicates_derived_id(const Predicates *predicates, size_t index);
PathEvaluator *predicates_derived_relation(Predicates *predicates, size_t index);
