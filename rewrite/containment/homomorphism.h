/* Chandra and Merlin's test: homomorphisms from a disjunct into the canonical database of a tableau
 * branch. Such a match exists in every graph that satisfies the branch.
 *
 * Each labelled null is frozen to a new term of the weakest kind that it may have: a literal can be
 * neither subject nor predicate, and a blank node no predicate. The disjunct then runs as an
 * ordinary query, which is exponential in its size at worst.
 *
 * Example: `?a :p ?b . ?c :p ?b` maps into {n1 :p n2} with ?a = ?c = n1 and ?b = n2. */
#pragma once

#include "rewrite/containment/tableau.h"

typedef struct FrozenBranch FrozenBranch;

/* Returns NULL if the budget fails. */
FrozenBranch *frozen_branch_new(const TableauBranch *tableau);
void frozen_branch_free(FrozenBranch *frozen);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FrozenBranch, frozen_branch_free)

/* Receives a value for each variable, valid during the call. Returns whether to continue. */
typedef bool (*HomomorphismFunc)(void *data, const Symbol *values);

/* Finds matches for the patterns and equalities of a branch that agree with `given`. */
void find_homomorphisms(FrozenBranch *frozen, const Disjunct *disjunct, const Symbol *given,
                        HomomorphismFunc func, void *data);
