/* The clauses of a definition, as joins and property paths.
 *
 * A clause is the join of its unfolded atoms, whether or not it is acyclic. A unary atom is dropped
 * if a domain or a range implies it, or the rest of the query does. It becomes a semi-join if it
 * may match one term very often. Recursion needs a plain path (plain_path.h).
 *
 * Example: `Chair(x) <- headOf(x, y), Department(y)` becomes `?x :headOf ?y . ?y a :Department`. */
#pragma once

#include "rewrite/sparql11/branches.h"

/* Adds one branch for a clause of the definition, with `s` and `o` as its head. */
void clause_add(UnionBuilder *branches, const Definition *definition, const ResidualClause *clause,
                VarOrTerm s, VarOrTerm o);

/* Adds the one branch of a binary definition that depends on itself. */
void clause_add_recursive_property(UnionBuilder *branches, const Definition *definition,
                                   VarOrTerm s, VarOrTerm o);

/* Whether the clause is a step of a unary recursion: `C(x) <- p(x, y), C(y)`, or that with ^p. */
bool clause_is_step(const Definition *definition, const ResidualClause *clause);

/* The pattern for one or more such steps from `s` to a new variable, `*end`. NULL if it has none.
 */
Op *clause_steps(UnionBuilder *branches, const Definition *definition, VarOrTerm s, VarOrTerm *end);

void clause_refuse_recursion(UnionBuilder *branches, const Definition *definition);
