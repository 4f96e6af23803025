/* The pass of the rule compiler that unfolds list walks (list_unfolding.h) for the closure. */
#pragma once

#include "rules/datalog/compiler.h"

/* Rewrites the plan's `optimised_rules`. A walk's table then has facts only for the lists that need
 * them, or for all once TABLE_BRANCHING has a fact. */
void unfold_list_walks(const PlanCompiler *compiler);
