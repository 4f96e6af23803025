/* Collects the triple patterns that some definitions read, and writes them into a fetch query. A
 * pattern that another subsumes is dropped, and the rest share VALUES lists.
 *
 * Example: (?, a, :Cat), (?, a, :Dog), (?, :owns, ?) and (:ann, :owns, ?) become one pattern with a
 * list of two classes, and the predicate :owns. */
#pragma once

#include "reasoner/remote/fetch_query.h"
#include "rewrite/schema_view.h"

typedef struct {
    SchemaView *view;
    TupleTable patterns; /* NO_ID is any term. */
    TupleTable visited;  /* A relation's number, and the constants at its two ends. */
    GArray *pending;
} NeededTriples;

void needed_triples_init(NeededTriples *needed, SchemaView *view);
void needed_triples_clear(NeededTriples *needed);

/* Adds what the closure's triples that match the pattern follow from. NO_ID is any term. */
void needed_triples_add(NeededTriples *needed, Triple pattern);

void needed_triples_select(NeededTriples *needed, FetchQuery *fetch_query, DatasetPart part);
