/* The pairs of a path on one graph, asked for from either end, both, or neither.
 *
 * Nothing here checks that a given end is in the graph: a path of length zero holds for any term.
 * When the scope has stopped, every answer may be partial. */
#pragma once

#include "engine/path/link.h"
#include "engine/path/search.h"
#include "engine/store/universe.h"

typedef struct Relation Relation;

/* With neither end given, a path of length zero ranges over `universe`. The scope owns it. */
Relation *relation_new(Scope *scope, const Path *path, Universe universe);

/* NULL unless it is a single step on this graph. */
Link *relation_link(const Relation *relation);

/* Whether it may pair a term with itself without a move. */
bool relation_can_stay(const Relation *relation);

/* Where it leads from `term`, each once. Valid until the next call on the relation. */
Ids relation_from(Relation *relation, Id term, bool backward);

/* Where it leads from any of `terms`. Valid until the next call on the relation. */
Ids relation_from_any(Relation *relation, Ids terms);

/* The objects of all its pairs. Valid until the next call on the relation. */
Ids relation_objects(Relation *relation);

bool relation_holds(Relation *relation, Id subject, Id object);

/* Whether it leads anywhere from `term`. */
bool relation_leads_on(Relation *relation, Id term, bool backward);

/* Starts on the pairs with these ends; NO_ID leaves one free. They come as they are found. */
void relation_open(Relation *relation, Id subject, Id object);

/* Starts on the distinct objects of all pairs, or on their subjects if `backward`, in one search.
 * The other end of each match is NO_ID. */
void relation_open_ends(Relation *relation, bool backward);

/* For a relation that is no link: starts on the pairs from `term` whose far end no such call has
 * given since relation_forget(). All these calls together cost one search. */
void relation_open_onward(Relation *relation, Id term, bool backward);
void relation_forget(Relation *relation);

/* Starts on the pairs whose two ends are one term. */
void relation_open_loops(Relation *relation);

/* Valid until the next call on the relation. */
bool relation_next(Relation *relation, Matches *matches);

/* About how many terms it leads to from `term`. */
double relation_estimate_from(Relation *relation, Id term, bool backward);

/* About how many pairs it has, and how many distinct terms at each end. */
double relation_estimate(Relation *relation, double *subjects, double *objects);
