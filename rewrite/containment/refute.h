/* The search for a contradiction in a premise. */
#pragma once

#include "rewrite/containment/premise.h"

/* Whether no graph fits the premise, which it may change. If not, it may have put a counterexample
 * in the problem's result, or named a limit as its obstacle. */
bool refute(Premise *premise);
