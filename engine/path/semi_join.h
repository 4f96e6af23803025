/* Tests many terms against a path whose other end is fixed, as in `?x a :C` with ?x bound.
 *
 * Few terms are cheapest to test one by one, and many against the set of all that pass. It does
 * the first until that has cost about as much as the set would, over all queries on the graph; then
 * it makes the set and leaves it in the graph's cache. */
#pragma once

#include "engine/path/evaluator.h"

typedef struct {
    PathContext *scope;
    PathEvaluator *relation;
    Id anchor;
    bool anchor_is_object;
    const FrozenSet *members; /* Once it has them. */

    const Path *from_anchor;
    const char *name;
    Search *search;
    size_t earlier, spent, price; /* Work: by other queries, by this one, until the next try. */
} Membership;

/* `relation` is that of `path`. `anchor` came from path_context_constant(); or, for a path that
 * cannot stay, it may be NO_ID, and any term will then do. The scope owns the result. */
Membership *membership_new(PathContext *scope, PathEvaluator *relation, const Path *path, Id anchor,
                           bool anchor_is_object);

/* For membership_has(). */
bool membership_probe(Membership *membership, Id term);

static inline bool membership_has(Membership *membership, Id term)
{
    return membership->members ? frozen_set_has(membership->members, term)
                               : membership_probe(membership, term);
}
