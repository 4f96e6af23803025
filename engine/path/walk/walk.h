/* The ends of the ways along a route from one term, found one after another.
 *
 * Where less is always better (see ledger_prefers_less()), a place is left only by ways that no
 * earlier one beats. The search is then cheapest first, or breadth first for a trace, and takes
 * polynomial time for a single total. Otherwise it goes depth first over every way that does not
 * reach a node twice by the same step, and may take exponential time.
 *
 * Of the shortest ways, a trace is the one whose ids come first from the subject on: so it is the
 * same from either end, and whatever order the triples come in. */
#pragma once

#include "engine/path/match_batch.h"
#include "engine/path/walk/route.h"

typedef struct Walk Walk;

/* The scope owns it. */
Walk *walk_new(PathContext *scope, const Op *pattern, const VarSet *vars, bool backward);

/* Keeps what it has found if it is on that term already. A way of no steps counts if `may_stay`. */
void walk_start(Walk *walk, Id source, bool may_stay);

/* The answers so far, each once: the far end, then the value of each variable or NO_ID. */
const Tuples *walk_answers(const Walk *walk);

/* Finds at least one more answer, or returns false. */
bool walk_on(Walk *walk);

/* For a traced pattern: the terms of an answer's way, from the subject on. Valid until the next
 * call on the walk. */
Ids walk_trace(Walk *walk, uint32_t answer);
