#include "rules/datalog/intersect.h"

#include <string.h>

static Id id_at(IdColumn column, size_t position)
{
    return column.ids[position * column.stride];
}

/* The first position whose id is at least `id`. The id at `below` must be less than `id`. */
static size_t gallop(IdColumn column, size_t below, Id id)
{
    size_t step = 1;
    for (; below + step < column.count && id_at(column, below + step) < id; step *= 2)
        below += step;
    for (step /= 2; step; step /= 2)
        if (below + step < column.count && id_at(column, below + step) < id)
            below += step;
    return below + 1;
}

static void mark_common(IdColumn batch, IdColumn other, bool *marks)
{
    for (size_t i = 0, k = 0; i < batch.count && k < other.count;) {
        Id ours = id_at(batch, i), theirs = id_at(other, k);
        if (ours < theirs) {
            i = gallop(batch, i, theirs);
        } else if (theirs < ours) {
            k = gallop(other, k, ours);
        } else {
            marks[i++] = true;
            k++;
        }
    }
}

size_t intersect(IdColumn batch, const FactMatches *others, bool subjects, Id *kept)
{
    bool marks[INTERSECT_BATCH];
    memset(marks, 0, batch.count * sizeof *marks);
    for (size_t i = 0; i < others->n_segments; i++)
        mark_common(batch, segment_column(&others->segments[i], subjects), marks);
    size_t count = 0;
    for (size_t i = 0; i < batch.count; i++) {
        kept[count] = id_at(batch, i);
        count += marks[i];
    }
    return count;
}
