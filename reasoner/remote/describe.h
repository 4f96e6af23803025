/* Rewrites DESCRIBE as CONSTRUCT, because the result of DESCRIBE differs between stores. */
#pragma once

#include "engine/algebra/query.h"

/* Makes a DESCRIBE query a CONSTRUCT of the triples whose subject it describes. That is the whole
 * description unless one of their objects is a blank node.
 *
 * Example: `DESCRIBE :a ?x { P }` becomes
 *
 *     CONSTRUCT { :a ?p1 ?o1 . ?x ?p2 ?o2 }
 *     { { :a ?p1 ?o1 } UNION { { SELECT DISTINCT ?x { P FILTER BOUND(?x) } } ?x ?p2 ?o2 } } */
void describe_by_construct(Query *query);
