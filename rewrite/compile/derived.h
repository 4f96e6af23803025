/* The derived predicates of a graph: those that may have triples which are neither stored nor
 * inherited from a stored triple. For any other predicate p, `next::[sp* / self::p]` is complete.
 *
 * They are the predicates in the heads of the rules that the schema lets fire, and whatever lies
 * above those in the property hierarchy. Finding them is linear in that part of the schema.
 *
 * Example: under rhodf they are rdf:type, rdfs:subClassOf and rdfs:subPropertyOf. Under owl-rl,
 * `:p owl:inverseOf :q . :q rdfs:subPropertyOf :r` adds :p, :q and :r. */
#pragma once

#include "rewrite/compile/schema.h"
#include "rewrite/compile/split.h"
#include "rules/datalog/pairs.h"

typedef struct {
    size_t count;
    const Id *predicates;
    size_t n_heads; /* The first ones stand in a head; the others only inherit. */
    size_t n_edges;
    const Pair *edges; /* Sorted. `minor` is one of `predicates`, and directly below `major`. */
} DerivedPredicates;

/* The arena owns the result. NULL if the budget fails. */
const DerivedPredicates *derived_predicates_find(const SplitProgram *split, SchemaOracle *oracle,
                                                 Arena *arena, Budget *budget);

/* Adds to `reached` all the predicates above its members, or below them. Unless `edges` is NULL, it
 * appends each edge that it follows, as the term that it leaves and the one that it reaches. */
void property_hierarchy_search(const SplitProgram *split, SchemaOracle *oracle, bool upward,
                               IdSet *reached, IdVec *edges);
