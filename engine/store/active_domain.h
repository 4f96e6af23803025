/* The terms that a graph's RDF triples mention. A triple whose subject is a literal is not RDF. */
#pragma once

#include "engine/base/idset.h"
#include "engine/store/graph.h"

typedef enum {
    DOMAIN_NODES, /* Subjects and objects. */
    DOMAIN_TERMS, /* Predicates too. */
} ActiveDomain;

bool active_domain_has(ActiveDomain universe, const Graph *graph, const Dict *terms, Id term);
void active_domain_collect(ActiveDomain universe, const Graph *graph, const Dict *terms,
                           IdSet *into);

/* At least the size of either universe. */
size_t active_domain_size_bound(const Graph *graph);

/* Adds each id that is first in some triple of the index. */
void index_collect_keys(const Index *index, IdSet *into);
