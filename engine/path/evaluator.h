/* The pairs of a path on one graph, asked for from either end, both, or neither.
 *
 * Nothing here checks that a given end is in the graph: a path of length zero holds for any term.
 * When the scope has stopped, every answer may be partial. */
#pragma once

#include "engine/path/index_scan.h"
#include "engine/path/search.h"
#include "engine/store/active_domain.h"

typedef struct PathEvaluator PathEvaluator;

/* With neither end given, a path of length zero ranges over `universe`. The scope owns it. */
PathEvaluator *path_evaluator_new(PathContext *scope, const Path *path, ActiveDomain universe);

/* NULL unless it is a single step on this graph. */
Link *path_evaluator_link(const PathEvaluator *relation);

/* Whether it may pair a term with itself without a move. */
bool path_evaluator_can_stay(const PathEvaluator *relation);

/* Where it leads from `term`, each once. Valid until the next call on the relation. */
Ids path_evaluator_from(PathEvaluator *relation, Id term, bool backward);

/* Where it leads from any of `terms`. Valid until the next call on the relation. */
Ids path_evaluator_from_any(PathEvaluator *relation, Ids terms);

/* The objects of all its pairs. Valid until the next call on the relation. */
Ids path_evaluator_objects(PathEvaluator *relation);

bool path_evaluator_holds(PathEvaluator *relation, Id subject, Id object);

/* Whether it leads anywhere from `term`. */
bool path_evaluator_leads_on(PathEvaluator *relation, Id term, bool backward);

/* Starts on the pairs with these ends; NO_ID leaves one free. They come as they are found. */
void path_evaluator_open(PathEvaluator *relation, Id subject, Id object);

/* Starts on the distinct objects of all pairs, or on their subjects if `backward`, in one search.
 * The other end of each match is NO_ID. */
void path_evaluator_open_ends(PathEvaluator *relation, bool backward);

/* For a relation that is no link: starts on the pairs from `term` whose far end no such call has
 * given since path_evaluator_forget(). All these calls together cost one search. */
void path_evaluator_open_onward(PathEvaluator *relation, Id term, bool backward);
void path_evaluator_forget(PathEvaluator *relation);

/* Starts on the pairs whose two ends are one term. */
void path_evaluator_open_loops(PathEvaluator *relation);

/* Valid until the next call on the relation. */
bool path_evaluator_next(PathEvaluator *relation, MatchBatch *matches);

/* About how many terms it leads to from `term`. */
double path_evaluator_estimate_from(PathEvaluator *relation, Id term, bool backward);

/* About how many pairs it has, and how many distinct terms at each end. */
double path_evaluator_estimate(PathEvaluator *relation, double *subjects, double *objects);
