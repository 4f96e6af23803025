/* The end of a semi-naive round: merges the threads' delta buffers into the next delta. */
#pragma once

#include "rules/datalog/delta_buffer.h"

/* Moves what the buffers hold into the facts, and updates the transitive reduction of each
 * transitive predicate. With `next_round` the current delta becomes old first. */
void merge_delta(Facts *facts, DeltaBuffer *const *buffers, size_t n_buffers, bool next_round);

/* In round 0 of an incremental closure: extends the transitive reductions of the base's transitive
 * predicates with the graph's own triples. */
void extend_base_reductions(Facts *facts);
