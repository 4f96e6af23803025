/* Gives a graph the active domain of its closure.
 *
 * A path of length zero ranges over the terms of the graph, and the closure can have a few more:
 * constants of the rules, terms that they compute, and predicates that a rule makes a subject or an
 * object. For each, one triple of the closure is laid over the graph as a witness. Finding one
 * costs a pattern with that term, and it is done once for a graph, only when a query has such a
 * path.
 *
 * Example: under rhodf, `:p rdfs:domain :C . :x :p :y` gets the witness `:x a :C`, because
 * nSPARQL's `self` ranges over predicates too, and so over rdf:type. */
#pragma once

#include "rewrite/rewriter.h"

/* How much of the active domain a query can observe. */
typedef enum {
    OBSERVES_NO_DOMAIN,
    OBSERVES_NODES,
    OBSERVES_TERMS,
} DomainUse;

DomainUse query_domain_use(Query *query);

/* The graph that such a query must run on, or NULL on a failure. It lives as long as the closure.
 */
const Graph *witnessed_graph(VirtualClosure *closure, DomainUse use, Budget *budget,
                             GError **error);

/* witnessed_graph(), which it also adds to the rewriter. */
const Graph *rewriter_open_graph(Rewriter *rewriter, VirtualClosure *closure, DomainUse use,
                                 Budget *budget, GError **error);
