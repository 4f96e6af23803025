/* Finds the rules that are compositions of other rules. */
#pragma once

#include "rules/datalog/plan.h"

/* Removes such rules from an array of PlanRule pointers. Every table keeps its least fixpoint. Of
 * two rules that make each other redundant the later goes, and a transitivity rule always stays. */
void remove_redundant_rules(GPtrArray *rules);
