/* A path as it is walked from one of its ends. */
#pragma once

#include "engine/path/match_batch.h"
#include "engine/path/search.h"
#include "engine/store/active_domain.h"

typedef struct {
    const Automaton *automaton;
    ActiveDomain universe;
    bool can_stay;
    Search *search;
    const FrozenSet *sources; /* Listed on demand. */
} Side;

/* The automaton's scope owns it. */
Side *side_new(const Automaton *automaton, ActiveDomain universe);

/* The terms that the path may lead from, ascending. */
Ids side_sources(Side *side);

/* About how many sources it has, and how many pairs their first steps make, from counts alone. */
void side_measure(const Side *side, double *sources, double *pairs);

/* Whether all pairs are cheaper to find with a search from each source of `backward`. */
bool side_prefer_backward(Side *forward, Side *backward);
