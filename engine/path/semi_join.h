/* An adaptive semi-join: tests many terms against a path whose other end is fixed.
 *
 * Few terms are cheapest to probe one by one, and many against the set of all that pass. It
 * probes until that has cost about as much as building the set would, summed over all queries on
 * the graph; then it builds the set and leaves it in the graph's cache. As in ski rental, the
 * total is within a constant factor of the better choice.
 *
 * Example: for `?x rdf:type/rdfs:subClassOf* :C` with ?x bound, ten rows cost ten short
 * searches. A million rows cost one search back from :C, and then a set lookup each. */
#pragma once

#include "engine/path/evaluator.h"

typedef struct {
    PathContext *context;
    PathEvaluator *evaluator;
    Id anchor;
    bool anchor_is_object;
    const FrozenSet *members; /* NULL until the set is built. */

    const Path *path;
    const char *cache_key;
    ProductSearch *search;
    size_t spent_earlier;   /* The work of earlier queries' probes. */
    size_t spent;           /* The work of this query's probes. */
    size_t build_threshold; /* The sum of both at which to try building next. */
} SemiJoin;

/* `evaluator` is that of `path`, and `path_key` its Op.path_key or NULL. `anchor`, the fixed end,
 * came from path_context_constant(). If the path is not nullable it may be NO_ID, for any term. The
 * context owns the result. */
SemiJoin *semi_join_new(PathContext *context, PathEvaluator *evaluator, const Path *path,
                        const char *path_key, Id anchor, bool anchor_is_object);

/* The slow path of semi_join_has(). */
bool semi_join_probe(SemiJoin *semi_join, Id term);

static inline bool semi_join_has(SemiJoin *semi_join, Id term)
{
    return semi_join->members ? frozen_set_has(semi_join->members, term)
                              : semi_join_probe(semi_join, term);
}
