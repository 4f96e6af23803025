/* The sideways information passing strategy (SIPS) of the magic-sets transformation: the order in
 * which a rule's atoms are demanded, each with the bindings of those before it.
 *
 * It is greedy, in O(atoms^2). An atom with a known predicate comes before one without, and then
 * the atom with the most bound places. Two kinds of atom are favoured, as they seldom match:
 *
 * - A schema atom chooses the predicate of another atom, or shares its subject with one that does.
 *   It counts as having two more bound places, and wins a tie.
 * - The link of a rule that moves an end of any triple, such as owl:sameAs, comes first. Else each
 *   goal on a restricted table would demand the same of the full table.
 *
 * Example: for `?x ?p ?y . ?p rdfs:domain ?c => ?x a ?c` with ?x bound, the domains come first, and
 * then the triples of ?x with those predicates alone. */
#pragma once

#include "rules/datalog/demand.h"

typedef struct {
    PlanPattern pattern;
    int bonus;  /* How much the SIPS favours it. */
    bool edges; /* It reads its table without the transitivity rules. */
} BodyAtom;

/* Fills `atoms` with the rule's body, as it is written. */
void sips_list_atoms(const RuleProgram *program, const PlanRule *rule, BodyAtom *atoms);

/* Makes the atom come before those that are not favoured in this way. */
void sips_put_first(BodyAtom *atom);

/* Sorts the atoms, given the variables that the goal binds. A tie goes to the earlier atom. */
void sips_order(const RuleProgram *program, BodyAtom *atoms, size_t count, uint64_t bound);

/* The GOAL_ bits of the places that a demand for the atom binds. */
unsigned sips_bound_places(const RuleProgram *program, const PlanPattern *atom, uint64_t bound);
