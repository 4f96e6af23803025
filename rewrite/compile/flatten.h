/* Unfolds a relation's inclusions, so that its body is one union of stored triples and clauses.
 *
 * 1. Relations that include each other, as equivalent classes and inverse properties do, get one
 *    leader: an SCC of the inclusion graph.
 * 2. An atom over a helper with a single clause is replaced by that clause, so a property chain or
 *    an intersection becomes one clause.
 * 3. A clause is dropped if one of its atoms alone gives the head. A derivation of C(x) never needs
 *    C(x), and this removes most recursion from OWL.
 *
 * It is linear in the relations below the given one and their clauses.
 *
 * Example: Person includes Student, whose clause is `Person(x), takes(x, y), Course(y)`. In the
 * body of Person, that clause is dropped. So Person is not recursive, and nor is Student. */
#pragma once

#include "rewrite/compile/relation.h"

/* The atoms of its clauses are over leaders. */
typedef struct {
    size_t n_stored;
    const RelationRef *stored; /* The relations whose stored triples it has, sorted by key. */
    size_t n_clauses;
    const ResidualClause *clauses;
} FlatBody;

/* For both functions, specialise_reachable() must have reached the relation. */

RelationRef relation_leader(CompilerState *state, Relation *relation);

/* For a leader that is not opaque. The result is incomplete if the budget fails. */
FlatBody relation_flatten(CompilerState *state, Relation *leader);
