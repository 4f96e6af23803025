/* Turns a join with a list of classes or properties into a filter, in one walk of the pattern.
 *
 * Inside EXISTS, where the triple pattern has a bound end, a store then reads that end's triples
 * once, instead of probing for each entry of the list.
 *
 * Example: `VALUES ?c { :Cat :Dog } ?x a ?c` becomes `?x a ?c FILTER(?c IN (:Cat, :Dog))`. */
#pragma once

#include "engine/algebra/query.h"

/* In place, for the lists that a rewriting has added to `op`. */
void lists_to_filters(Query *query, Op *op);
