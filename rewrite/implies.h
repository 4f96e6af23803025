/* Whether one triple pattern entails another in a closure, by Chandra and Merlin's test: the first
 * is frozen into a triple, and the definition of the second is run on the graph with that triple.
 *
 * Only the part of a definition that reads one triple and the schema is run, so the test is linear
 * in the hierarchy and may miss an entailment. It never claims a false one.
 *
 * Example: with `:advisor rdfs:domain :Person`, `?x :advisor ?y` entails `?x a :Person`. */
#pragma once

#include "rewrite/virtual_closure.h"

/* Both are OP_TRIPLE with a constant predicate. The subject of `wanted` is taken to be no literal.
 */
bool pattern_implies(VirtualClosure *closure, const Op *given, const Op *wanted, Budget *budget);
