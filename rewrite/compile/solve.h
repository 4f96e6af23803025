/* Solves the definitions that one depends on, an SCC of their dependency graph at a time.
 *
 * 1. A definition with a cyclic clause or a filter runs on demand, and the rest is searched anew.
 * 2. Linear recursion becomes repetitions (arden.h).
 * 3. If that fails and the SCC has both classes and properties, the classes run on demand, as sets
 *    that the properties' paths then test. Otherwise the whole SCC runs on demand.
 *
 * So one definition that needs Datalog does not force it on those that use it. The cost is linear
 * in the bodies of the definitions.
 *
 * Example: `Tainted(x) <- touches(x, y), Tainted(y)` is solved by a repetition of `touches`. With
 * two recursive atoms it would run on demand, and `Tainted / owner` would still be a path. */
#pragma once

#include "rewrite/compile/on_demand.h"

/* For a relation that specialise_reachable() has reached. Returns false if the budget fails. */
bool definition_solve(CompilerState *state, OnDemandProgram *on_demand, Definition *definition);
