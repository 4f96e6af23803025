/* What follows from the FILTER conditions of a premise. It errs only towards "does not follow". */
#pragma once

#include "rewrite/containment/premise.h"

/* A claim's condition, with `values` for its variables. */
Condition condition_of(Problem *problem, const Claim *claim, const Symbol *values);

void condition_suppose(Premise *premise, Condition condition);
bool condition_follows(const Premise *premise, Condition condition);

/* Whether one of the premise's own conditions cannot be true. */
bool conditions_conflict(const Premise *premise);
