/* The matches of rules whose `then` is false. */
#pragma once

#include "rules/datalog/fixpoint.h"

typedef struct {
    const PlanRule *rule;
    Id values[CLAUSE_MAX_VARIABLES];
    Id names[CLAUSE_MAX_VARIABLES]; /* The same terms, under the names that the graph states. */
} ContradictionMatch;

/* Up to `limit` distinct ContradictionMatch of a fixpoint that has ended. Sets `more` if some
 * matches were not looked at. */
GArray *contradictions_find(Fixpoint *fixpoint, const ClosurePlan *plan, const Equality *equality,
                            size_t limit, bool *more);

/* Fills in the closure's contradictions from a fixpoint that has ended. `prefixes` may be NULL. */
void contradictions_collect(Closure *closure, Fixpoint *fixpoint, const ClosurePlan *plan,
                            const Equality *equality, const Prefixes *prefixes);
