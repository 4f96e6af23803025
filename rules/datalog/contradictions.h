/* The matches of rules whose `then` is false. */
#pragma once

#include "rules/datalog/fixpoint.h"

/* Fills in the closure's contradictions from a fixpoint that has ended. `prefixes` may be NULL. */
void contradictions_collect(Closure *closure, Fixpoint *fixpoint, const ClosurePlan *plan,
                            const Equality *equality, const Prefixes *prefixes);
