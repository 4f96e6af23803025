/* The sideways information passing strategy (SIPS) of the magic-sets transformation: the order in
 * which a rule's atoms are demanded, each with the bindings of those before it.
 *
 * It is greedy, in O(atoms^2). An atom with a known predicate comes before one without, and then
 * the atom with the most bound places. Schema atoms, which choose the predicate of another atom or
 * share their subject with one that does, count as having one more.
 *
 * Example: for `?x ?p ?y . ?p rdfs:domain ?c => ?x a ?c` with ?x bound, the domains come first, and
 * then the triples of ?x with those predicates alone. */
#pragma once

#include "rules/datalog/demand.h"

/* Sorts the atoms, given the variables that the goal binds. */
void sips_order(const RuleProgram *program, PlanPattern *atoms, size_t count, uint64_t bound);

/* The GOAL_ bits of the places that a demand for the atom binds. */
unsigned sips_bound_places(const RuleProgram *program, const PlanPattern *atom, uint64_t bound);
