/* A path's automaton for one graph: as large as the path, less what the graph cannot match. */
#pragma once

#include "engine/path/step.h"

typedef struct {
    uint32_t from, to;
    const Step *step; /* NULL for an empty move. */
} Transition;

typedef struct {
    PathContext *scope;
    uint32_t n_states;
    uint32_t start, accept;
    size_t n_transitions;
    const Transition *transitions; /* Those that leave state q are [first[q], first[q + 1]). */
    const uint32_t *first;
} Automaton;

/* The scope owns it. */
const Automaton *automaton_new(PathContext *scope, const Path *path);

/* The same, with a transition for every step, which holds what `make` makes of it. */
typedef const Step *(*StepMaker)(void *data, const Path *step);
const Automaton *automaton_with_steps(PathContext *scope, const Path *path, StepMaker make,
                                      void *data);

/* How a path can begin, by way of empty moves and `self` steps. */
typedef struct {
    size_t n_steps;
    const Step **steps; /* Its first moves in the graph, or `self` steps that list their terms. */
    bool anywhere;      /* It can begin with a jump, or end without a move. */
} Opening;

Opening automaton_opening(const Automaton *automaton);

/* Whether it can accept without moving. */
bool automaton_can_stay(const Automaton *automaton);

bool automaton_leads_to(const Automaton *automaton, uint32_t from, uint32_t to);
