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
