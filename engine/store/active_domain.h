/* The active domain: the terms that occur in a graph's RDF triples. A generalised triple, whose
 * subject is a literal, does not count. */
#pragma once

#include "engine/base/idset.h"
#include "engine/store/graph.h"

typedef enum {
    DOMAIN_NODES, /* Subjects and objects. */
    DOMAIN_TERMS, /* Predicates too. */
    DOMAIN_ANY,   /* Has every term, stored or not. It is enumerated as DOMAIN_TERMS is. */
} ActiveDomain;

bool active_domain_has(ActiveDomain domain, const Graph *graph, const Dict *terms, Id term);
void active_domain_collect(ActiveDomain domain, const Graph *graph, const Dict *terms, IdSet *into);

/* An upper bound on the size of either domain. */
size_t active_domain_size_bound(const Graph *graph);

/* Adds each id that is first in some triple of the index. */
void index_collect_keys(const Index *index, IdSet *into);
