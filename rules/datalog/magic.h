/* The magic-sets transformation, for one subgoal at a time. */
#pragma once

#include "rules/datalog/subgoals.h"

/* Adds the rules that the current delta calls for. Call it before every round: each new rule has an
 * atom that only this delta can match, so none has missed a match. */
void magic_add_rules(Subgoals *state);
