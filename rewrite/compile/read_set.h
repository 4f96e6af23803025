/* The triple patterns that a computation has read from a graph, as in optimistic concurrency
 * control. The computation has the same result on that graph with further triples, if none of them
 * matches a pattern. So many named graphs can share what was computed for their schema.
 *
 * A check costs the smaller of the number of patterns and the number of further triples.
 *
 * Example: a compiler that read (?, rdfs:subPropertyOf, rdf:type) is not affected by `:x a :C`. */
#pragma once

#include "engine/base/tuple_table.h"
#include "engine/store/layer.h"

typedef struct {
    TupleTable patterns; /* NO_ID is any term. */
} ReadSet;

void read_set_init(ReadSet *reads);
void read_set_clear(ReadSet *reads);

/* `patterns` has three ids for each. */
void read_set_add(ReadSet *reads, const IdVec *patterns);

/* Whether a triple of the layer matches a pattern. Those before number `first` may be skipped. */
bool read_set_conflicts(const ReadSet *reads, uint32_t first, const Layer *layer);
