/* The triples that have been fetched from one graph of a store, as a graph that grows.
 *
 * They are indexed as a log-structured merge (LSM) tree of layers, so each of n triples is sorted
 * O(log n) times, however many rounds bring them.
 *
 * Example: rounds of 1,000, 100 and 100 triples leave two layers, of 1,000 and 200. */
#pragma once

#include "reasoner/remote/traffic.h"

typedef struct TripleCache TripleCache;

/* For one part of the dataset, which must be one graph. The arena owns it. */
TripleCache *triple_cache_new(Arena *arena, Traffic *traffic, DatasetPart part, const char *graph);

/* Whether the store has the graph. The first call may cost a request. */
bool triple_cache_has_graph(TripleCache *cache);

/* Has the schema's terms under their ids. */
Dict *triple_cache_terms(TripleCache *cache);

/* The schema and the fetched triples, over the representatives of the schema's equal terms. Valid
 * until the next fetch. */
const Graph *triple_cache_graph(const TripleCache *cache);

/* Fetches the triples that it lacks for the patterns: three ids each, with NO_ID for any term.
 * `work` is what it cost to find them, in rows. Returns whether the graph has grown. A failure goes
 * to the traffic. */
bool triple_cache_fetch(TripleCache *cache, const IdVec *patterns, size_t work);
