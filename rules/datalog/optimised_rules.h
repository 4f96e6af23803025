/* The optimisation pass of the rule compiler. */
#pragma once

#include "rules/datalog/compiler.h"

/* Fills the plan's `optimised_rules` from its `rules`. */
void optimise_rules(const PlanCompiler *compiler);
