/* The terms that two patterns have in common, where each leaves one end open. The matches of such a
 * pattern are in order within each segment, so no term has to be looked up. */
#pragma once

#include "rules/datalog/facts.h"

enum {
    INTERSECT_BATCH = 1024
};

/* Ids in ascending order: ids[i * stride]. */
typedef struct {
    const Id *ids;
    size_t count, stride;
} Column;

static inline Column segment_column(const Segment *segment, bool subjects)
{
    return (Column){subjects ? segment->subjects : segment->objects, segment->count,
                    segment->stride};
}

/* Copies to `kept` those of at most INTERSECT_BATCH ids that are among the subjects, or else the
 * objects, of `others`. Returns how many. */
size_t intersect(Column batch, const Matches *others, bool subjects, Id *kept);
