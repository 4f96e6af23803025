/* Matches a triple pattern whose predicate is a variable, widened by a EntailedView if it has one.
 */
#pragma once

#include "engine/algebra/query.h"
#include "engine/path/context.h"
#include "engine/path/matches.h"

typedef struct Triples Triples;

/* `view` may be NULL. The scope owns the result. */
Triples *triples_new(PathContext *scope, const EntailedView *view);

/* Starts on the triples that have these terms; NO_ID leaves a place free. */
void triples_open(Triples *triples, const Id key[N_PLACES]);

/* Valid until the next call. */
bool triples_next(Triples *triples, Matches *matches);

/* How many of the graph's own triples have this subject, or this object if `backward`. */
size_t triples_fan_out(const Triples *triples, Id term, bool backward);

/* About how many triples have the subject and object of `key`, with the distinct terms in each
 * place. */
double triples_estimate(Triples *triples, const Id key[N_PLACES], double distinct[N_PLACES]);
