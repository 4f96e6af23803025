/* The magic-sets transformation, for one subgoal at a time. */
#pragma once

#include "rules/datalog/subgoals.h"

/* Adds the subgoal's rules to the fixpoint. Call it in the round whose delta has the subgoal's
 * first magic facts: each rule reads those, so none has missed a match. */
void magic_add_rules(Subgoals *state, Subgoal *subgoal);
