/* Evaluates one regular path query on one graph, with either end, both or neither bound.
 *
 * It chooses the access method:
 *
 *     the path and its ends         method                         cost
 *     one step along `next`         index_scan.h                   a lookup, plus the output
 *     one end bound                 product BFS (search.h)         O(|graph| * |path|)
 *     both ends bound               bidirectional product BFS      a few times the cheaper end
 *     neither bound                 a BFS from each source         see direction.h
 *     `?x p+ ?x`                    scc.h                          a BFS of p from each source
 *     many searches that overlap    materialised_path.h            then a lookup for each
 *
 * Example: `:a :knows+ ?x` is one search from :a, and `:a :knows+ :b` alternates between a
 * search from :a and one back from :b, until either finds the other end or finishes.
 *
 * Nothing here checks that a bound end is in the graph: a zero-length path holds for any term.
 * Once the context has stopped, every answer may be partial. */
#pragma once

#include "engine/path/index_scan.h"
#include "engine/path/search.h"
#include "engine/store/active_domain.h"

typedef struct PathEvaluator PathEvaluator;

/* With neither end bound, a zero-length path ranges over `domain`. The context owns the result. */
PathEvaluator *path_evaluator_new(PathContext *context, const Path *path, ActiveDomain domain);

/* NULL unless it is a single step on this graph. */
IndexScan *path_evaluator_index_scan(const PathEvaluator *evaluator);

/* Whether it may have a match of length zero. */
bool path_evaluator_is_nullable(const PathEvaluator *evaluator);

/* Where it leads from `term`, each once. Valid until the next call on the evaluator. */
Ids path_evaluator_from(PathEvaluator *evaluator, Id term, bool backward);

/* Where it leads from any of `terms`. Valid until the next call on the evaluator. */
Ids path_evaluator_from_any(PathEvaluator *evaluator, Ids terms);

/* Announces that it will be asked about each of `terms`, among which NO_ID is skipped. A path with
 * calls then makes them for the whole batch at once. It ends the matches that are open. */
void path_evaluator_prefetch(PathEvaluator *evaluator, Ids terms, bool backward);

/* The objects of all its pairs. Valid until the next call on the evaluator. */
Ids path_evaluator_objects(PathEvaluator *evaluator);

bool path_evaluator_holds(PathEvaluator *evaluator, Id subject, Id object);

/* Whether it leads anywhere from `term`. */
bool path_evaluator_has_successor(PathEvaluator *evaluator, Id term, bool backward);

/* Starts on the pairs with these ends; NO_ID leaves one free. They come as they are found. */
void path_evaluator_open(PathEvaluator *evaluator, Id subject, Id object);

/* Starts on the distinct objects of all pairs, or on their subjects if `backward`, in one search.
 * The other end of each match is NO_ID. */
void path_evaluator_open_ends(PathEvaluator *evaluator, bool backward);

/* Not for an index scan. Starts on the pairs from `term` whose far end no such call has returned
 * since the last reset. The calls share one visited set, so together they cost one search. */
void path_evaluator_open_incremental(PathEvaluator *evaluator, Id term, bool backward);
void path_evaluator_reset_incremental(PathEvaluator *evaluator);

/* Starts on the pairs whose two ends are one term. */
void path_evaluator_open_loops(PathEvaluator *evaluator);

/* Valid until the next call on the evaluator. */
bool path_evaluator_next(PathEvaluator *evaluator, MatchBatch *matches);

/* About how many terms it leads to from `term`. */
double path_evaluator_estimate_from(PathEvaluator *evaluator, Id term, bool backward);

/* About how many pairs it has, and how many distinct terms at each end. */
double path_evaluator_estimate(PathEvaluator *evaluator, double *subjects, double *objects);
