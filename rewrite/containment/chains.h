/* Contracts the patterns of a disjunct into regular path queries (chains), by series reduction.
 *
 * A variable is interior if it only joins two regular patterns, or only ends one. It is then just a
 * position in a longer path, and a match may map it to a node inside a word (words.h). Finding them
 * takes O(variables * patterns) steps.
 *
 * Example: with ?x and ?z shared, `?x :p ?y . ?y :q* ?z` is the chain `:p / :q*`, and ?y is
 * interior. */
#pragma once

#include "rewrite/containment/normal_form.h"
#include "rewrite/containment/problem.h"

/* Records in the problem the excluded predicates of the disjuncts and of their negated subqueries.
 *
 * For disjuncts that are to be matched, `shared` marks the variables that are bound from outside,
 * and their chains and interior variables are recorded too; otherwise it is NULL. Those of negated
 * subqueries are always recorded. */
void chains_collect(ContainmentProblem *problem, Dnf dnf, const bool *shared);
