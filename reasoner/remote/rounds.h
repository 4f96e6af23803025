/* Answers triple patterns on the closure of a store's graph, in rounds.
 *
 * A round solves the patterns by magic sets (rules/datalog/demand.h) on the triples fetched so far,
 * and then fetches those that the evaluation has looked for. Once a round looks for nothing new, it
 * has read just what it would have read on the whole graph, so its answers are exact. The traffic
 * follows the derivations, and the number of rounds their depth.
 *
 * The rules are the schema's definitions where those hold. If the store may have equalities that
 * the schema lacks, they are the rules as written, so each term that is reached is looked up under
 * the congruence's predicate.
 *
 * Example: for a transitive :partOf, `:fan :partOf ?y` fetches the triples of :fan, then those of
 * each whole that it finds. */
#pragma once

#include "reasoner/remote/traffic.h"

typedef struct Rounds Rounds;

/* For one graph: the default one, or the named one `graph`. The arena owns it. */
Rounds *rounds_new(Arena *arena, Traffic *traffic, DatasetPart part, const char *graph);

/* The dictionary of the patterns and of their matches. */
Dict *rounds_terms(Rounds *rounds);

typedef void (*MatchFunc)(void *data, size_t pattern, Triple match);

/* Calls `found` once for each match of each pattern, where NO_ID is any term. False on a failure,
 * which goes to the traffic. */
bool rounds_solve(Rounds *rounds, const Triple *patterns, size_t count, MatchFunc found,
                  void *data);
