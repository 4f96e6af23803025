/* The end of a round. */
#pragma once

#include "rules/datalog/delta_buffer.h"

/* Moves what the sinks hold into the facts, and keeps the edges of transitive predicates up to
 * date. With `next_round` the facts so far become old first. */
void commit_sinks(Facts *facts, Sink *const *sinks, size_t n_sinks, bool next_round);

/* In round 0: gives edges to the predicates that are transitive in the base. */
void commit_base_edges(Facts *facts);
