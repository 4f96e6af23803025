/* Forward or backward evaluation of a path, and the cost-based choice between the two.
 *
 * To enumerate all pairs takes one search from each source. The sources are estimated from index
 * statistics; if they are many, the cost of a search is sampled from 16 of them.
 *
 * Example: `?x rdf:type/rdfs:subClassOf* ?c` has many instances and few classes, so it runs
 * backward from each class, unless the samples show that the hierarchy is too deep. */
#pragma once

#include "engine/path/match_batch.h"
#include "engine/path/search.h"
#include "engine/store/active_domain.h"

typedef struct {
    const Automaton *automaton;
    ActiveDomain domain;
    bool nullable;
    ProductSearch *search;
    const FrozenSet *sources; /* Computed on first use. */
} Direction;

/* The automaton's context owns the result. */
Direction *direction_new(const Automaton *automaton, ActiveDomain domain);

/* The terms that the path may lead from, ascending. */
Ids direction_sources(Direction *direction);

/* About how many sources it has, and how many pairs their first steps make, from counts alone. */
void direction_measure(const Direction *direction, double *sources, double *pairs);

/* Whether all pairs are cheaper to find with a search from each source of `backward`. */
bool direction_prefer_backward(Direction *forward, Direction *backward);
