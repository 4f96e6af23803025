/* A step's test, made ready for one graph. A nested path is evaluated once, into a set. */
#pragma once

#include "engine/path/context.h"

typedef struct Filter Filter;

struct Filter {
    PathContext *scope;
    const Test *test;
    bool universal;           /* Every term passes. */
    const FrozenSet *members; /* All that pass, where they can be listed; else NULL. */
    Filter **parts;           /* Of TEST_NOT and TEST_ALL. */
    struct Regex *regex;      /* Of TEST_REGEX. */
    IdSet *asked, *passed;    /* The verdicts so far on a test that is dear. */
};

/* The scope owns it, and has one for each test. */
Filter *filter_get(PathContext *scope, const Test *test);

/* For filter_accepts(): the verdict of a filter with no list of members. */
bool filter_decide(Filter *filter, Id term);

static inline bool filter_accepts(Filter *filter, Id term)
{
    if (filter->members)
        return frozen_set_has(filter->members, term);
    return filter->universal || filter_decide(filter, term);
}

/* Keeps those of `terms` that pass, in order, and returns how many. */
size_t filter_keep(Filter *filter, Id *terms, size_t count);
