/* Compiles a property path in a rule body to Datalog rules. */
#pragma once

#include "rules/datalog/compiler.h"

/* Adds the rules that walk the clause's path atom `atom`, and returns the pattern that matches
 * their results. `others` are the patterns of the clause's atoms that are not paths. */
PlanPattern compile_path_atom(const PlanCompiler *compiler, const Clause *clause, const Atom *atom,
                              const PlanPattern *others, size_t n_others);
