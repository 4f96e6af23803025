/* Galloping (exponential search) intersection of sorted id lists, for two body atoms whose only
 * unbound variable is the same. Lists of m <= n ids take O(m log(n / m)).
 *
 * Example: for `?x a :A . ?x a :B` with the members 2 5 9 and 1 2 3 4 9, it keeps 2 and 9. Each
 * segment of matches is sorted already, so no id needs an index lookup. */
#pragma once

#include "rules/datalog/facts.h"

enum {
    INTERSECT_BATCH = 1024
};

/* Ids in ascending order: ids[i * stride]. */
typedef struct {
    const Id *ids;
    size_t count, stride;
} IdColumn;

static inline IdColumn segment_column(const FactSegment *segment, bool subjects)
{
    return (IdColumn){subjects ? segment->subjects : segment->objects, segment->count,
                      segment->stride};
}

/* Copies to `kept` those of at most INTERSECT_BATCH ids that are among the subjects, or else the
 * objects, of `others`. Returns how many. */
size_t intersect(IdColumn batch, const FactMatches *others, bool subjects, Id *kept);
