/* Statements as ids, in the order in which they were read, before they are sorted. */
#pragma once

#include "engine/rdf/dict.h"
#include "engine/rdf/prefixes.h"

typedef struct {
    Dict *terms;        /* Borrowed. */
    Prefixes *prefixes; /* Borrowed, or NULL. Gains the data's; the first declaration wins. */
    Budget *budget;
    IdVec triples; /* Subject, predicate and object of each. */
    IdVec runs;    /* Run-length encoded graphs: pairs of a name and its first triple's index. */
} Quads;

/* `budget` may be NULL. */
Quads *quads_new(Dict *terms, Prefixes *prefixes, Budget *budget);
void quads_free(Quads *quads);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Quads, quads_free)

static inline size_t quads_count(const Quads *quads)
{
    return quads->triples.count / 3;
}

/* The triples that follow belong to this graph, which exists even if none do. NO_ID is the default
 * graph, where those before the first run belong too. */
static inline void quads_enter_graph(Quads *quads, Id graph)
{
    IdVec *runs = &quads->runs;
    if (graph != (runs->count ? runs->ids[runs->count - 2] : NO_ID)) {
        idvec_push(runs, graph);
        idvec_push(runs, (uint32_t)quads_count(quads));
    }
}

void quads_add(Quads *quads, Id subject, Id predicate, Id object, Id graph);

/* prefixes_declare() and prefixes_merge() on its prefixes, if it has any, charged to its budget. */
void quads_declare(const Quads *quads, const char *name, const char *iri, const char *source);
void quads_merge_prefixes(const Quads *quads, const Prefixes *other);
