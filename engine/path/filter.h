/* A step's test, compiled for one graph into a predicate on term ids.
 *
 * A nested path is evaluated once, by a backward search from all terms, into the set of terms
 * that pass: this keeps nested regular expressions at O(|graph| * |path|), as in nSPARQL.
 * Regular expressions and graph patterns are evaluated on demand, in batches, and memoised.
 *
 * Example: in `next::[next::sp* / self::p]` the test becomes the set of p and its
 * sub-properties, and the step reads only their index ranges. */
#pragma once

#include "engine/path/context.h"

typedef struct TermFilter TermFilter;

struct TermFilter {
    PathContext *context;
    const Test *test;
    bool universal;            /* Every term passes. */
    const FrozenSet *members;  /* The terms that pass, if they can be enumerated; else NULL. */
    TermFilter **parts;        /* Of TEST_NOT and TEST_ALL. */
    struct Regex *regex;       /* Of TEST_REGEX. */
    IdSet *evaluated, *passed; /* The memo of an expensive test. */
};

/* The context owns the result, and has one for each test. */
TermFilter *filter_get(PathContext *context, const Test *test);

/* The slow path of filter_accepts(), for a filter without `members`. */
bool filter_decide(TermFilter *filter, Id term);

static inline bool filter_accepts(TermFilter *filter, Id term)
{
    if (filter->members)
        return frozen_set_has(filter->members, term);
    return filter->universal || filter_decide(filter, term);
}

/* Keeps those of `terms` that pass, in order, and returns how many. */
size_t filter_keep(TermFilter *filter, Id *terms, size_t count);
