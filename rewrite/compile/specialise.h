/* Partial evaluation of the rules against a schema, for the relations that a query reaches.
 *
 * Each rule whose head fits a relation is treated in one of three manners:
 *
 * 1. Its schema atoms are evaluated, and each match leaves a clause. Most clauses are inclusions.
 * 2. Where the head's class or an atom's predicate is still open, an acyclic rule is kept whole, so
 *    that its path walks the schema, as `edge / sp* / dom` does. That covers the stored triples,
 * and the derived predicates get clauses of the first kind.
 * 3. Failing both, or if the rule has steps, the relation is opaque, and is left to magic sets on
 *    the rules as written.
 *
 * Relations are specialised breadth first, in batches. The cost is linear in the clauses made.
 *
 * Example: under `:Grad rdfs:subClassOf :Student . :takes rdfs:domain :Student`, the class :Student
 * includes the class :Grad and the subjects of :takes, which are specialised in the next batch. */
#pragma once

#include "rewrite/compile/relation.h"

/* Both return false if the budget fails. */

/* Specialises this relation alone. */
bool specialise_relation(CompilerState *state, Relation *relation);

/* Specialises every relation that it depends on, too. */
bool specialise_reachable(CompilerState *state, Relation *relation);
