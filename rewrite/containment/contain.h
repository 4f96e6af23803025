/* Query containment: whether, on every graph, each row of one query is a row of another.
 *
 * The method is a tableau over Chandra and Merlin's homomorphism test. Both queries are put in
 * disjunctive normal form (normal_form.h). Each disjunct of the left query starts a tableau branch
 * (tableau.h), with the right query as a negative constraint. The branch closes if the right query
 * matches in its canonical database, chased under the rules (homomorphism.h). Paths and negation
 * split a branch into cases (refute.h). A branch that stays open is tried as a counterexample.
 *
 * The problem is NP-complete for conjunctive queries and undecidable in general, so the search is
 * bounded and may answer CONTAINMENT_UNKNOWN.
 *
 * Example, with `:Cat rdfs:subClassOf :Animal`: `?x a :Cat` freezes to the database {n a :Cat}. The
 * chase adds `n a :Animal`, so `?x a :Animal` matches with ?x = n, and contains it. */
#pragma once

#include "engine/algebra/query.h"
#include "rewrite/containment/result.h"
#include "rewrite/containment/theory.h"

bool containment_decide(const Query *left, const Query *right, const Theory *theory, Arena *arena,
                        Containment *result, GError **error);
