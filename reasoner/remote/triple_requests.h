/* The requests of one round: asks a store for the triples of the patterns that no earlier request
 * has covered.
 *
 * A pattern with a subject is widened to all its objects. The subjects, or else the objects, go
 * into VALUES, and predicates with the same keys share a list. A round of n patterns takes O(n log
 * n) time. If the rounds come to cost more than their predicates' triples would, those are fetched
 * whole (break_even.h).
 *
 * Example: (:a, :p, ?), (:b, :p, ?), (:a, :q, ?) and (:b, :q, :c) become `VALUES ?s { :a :b }
 * VALUES ?p { :p :q } ?s ?p ?o`. */
#pragma once

#include "reasoner/remote/break_even.h"
#include "reasoner/remote/traffic.h"

typedef struct {
    Traffic *traffic;
    const StoreSchema *schema;
    GraphsRead graphs;
    DatasetPart part;
    Dict *terms;        /* On top of the schema's. */
    TupleTable covered; /* Each Lookup that has been sent. */
    BreakEven cost;
} TripleRequests;

/* `graph` is the name of the one graph of PART_NAMED. */
void triple_requests_init(TripleRequests *requests, Traffic *traffic, DatasetPart part,
                          const char *graph);
void triple_requests_clear(TripleRequests *requests);

/* Whether the graph exists. A named one costs a request. */
bool triple_requests_find_graph(TripleRequests *requests);

/* A pattern is three ids, with NO_ID for any term, and stands for all names of its terms. The
 * triples that are not the schema's are added to `triples`, over representatives. `work` is what it
 * cost to find the patterns, in rows. A failure goes to the traffic. */
void triple_requests_send(TripleRequests *requests, const IdVec *patterns, size_t work,
                          TupleTable *triples);
