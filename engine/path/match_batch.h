/* A batch of matches of a pattern, as columns. */
#pragma once

#include "engine/base/ids.h"

typedef enum {
    SUBJECT,
    PREDICATE,
    OBJECT,
    N_POSITIONS,
} TriplePosition;

/* Where `columns[position]` is NULL, all the matches have `values[position]` there. */
typedef struct {
    size_t count;
    const Id *columns[N_POSITIONS];
    Id values[N_POSITIONS];
} MatchBatch;

static inline Id match_batch_get(const MatchBatch *matches, TriplePosition position, size_t i)
{
    return matches->columns[position] ? matches->columns[position][i] : matches->values[position];
}

/* Drops the first `count` matches. */
static inline void match_batch_skip(MatchBatch *matches, size_t count)
{
    matches->count -= count;
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++)
        if (matches->columns[position])
            matches->columns[position] += count;
}

/* The end that a search starts from, and the one that it reaches. */
static inline TriplePosition near_end(bool backward)
{
    return backward ? OBJECT : SUBJECT;
}

static inline TriplePosition far_end(bool backward)
{
    return backward ? SUBJECT : OBJECT;
}

typedef struct {
    const Id *ids;
    size_t count;
} Ids;
