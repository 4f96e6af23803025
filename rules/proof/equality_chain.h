/* Explains why two terms are in one class: a chain of facts of the congruence's predicate, each
 * taken in either direction.
 *
 * It is a minimax (bottleneck) path by rank, so it uses no fact that was derived after the two
 * terms had merged, and a proof that cites it is not circular. The search is breadth-first, and
 * raises its limit on the rank only when it is stuck. It reads each fact of the class at most
 * twice.
 *
 * Example: with the asserted `:a P :b` and `:c P :b`, and the derived `:a P :c`, the chain from :a
 * to :c is (:a, :b, :c). */
#pragma once

#include "rules/proof/derivation.h"

/* Appends the terms along the chain, both ends included. The ends differ and are in one class. */
void equality_chain(const RankedFacts *facts, Id from, Id to, IdVec *chain);
