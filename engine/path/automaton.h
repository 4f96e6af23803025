/* The NFA of a path, specialised to one graph.
 *
 * It is the Thompson NFA (algebra/nfa.h) after three passes: steps that match nothing in the
 * graph are dropped, useless states are trimmed, and epsilon transitions are contracted. Size
 * and time are about linear in the path, apart from the evaluation of nested tests (filter.h).
 *
 * Example: on a graph with no `c` triple, `(a | c/d) / b*` becomes 0 -a-> 1, 1 -b-> 1, where 1
 * accepts. */
#pragma once

#include "engine/path/step.h"

typedef struct {
    uint32_t from, to;
    const Step *step; /* NULL for an epsilon transition. */
} Transition;

typedef struct {
    PathContext *context;
    uint32_t n_states;
    uint32_t start, accept;
    size_t n_transitions;
    const Transition *transitions; /* Those that leave state q are [first[q], first[q + 1]). */
    const uint32_t *first;
    bool has_calls; /* Some transition is along AXIS_CALL. */
} Automaton;

/* The context owns the result. */
const Automaton *automaton_new(PathContext *context, const Path *path);

/* The same, with exactly one transition for each step of the path, labelled by the result of
 * `make`. */
typedef const Step *(*StepMaker)(void *data, const Path *step);
const Automaton *automaton_with_steps(PathContext *context, const Path *path, StepMaker make,
                                      void *data);

/* The FIRST set: how a match can begin, after epsilon transitions and `self` steps. */
typedef struct {
    size_t n_steps;
    const Step **steps; /* The first hops, and `self` steps whose terms are enumerated. */
    bool anywhere;      /* It can begin with a jump, or accept without a hop. */
} FirstSteps;

FirstSteps automaton_first_steps(const Automaton *automaton);

/* Whether it can accept without a hop. */
bool automaton_is_nullable(const Automaton *automaton);

bool automaton_leads_to(const Automaton *automaton, uint32_t from, uint32_t to);
