/* The automaton of a stateful path: an NFA with registers for its variables and aggregates.
 *
 * A configuration is a node, an NFA state and the registers. Following one costs its epsilon
 * closure plus the triples at its node. Each step is taken over single triples of the pattern's
 * EntailedView, since a variable, an aggregate or a path value must see the triple itself.
 *
 * Example: for `?p+`, the triple `:a :knows :b` takes (:a, start, {}) to (:b, q, {?p = :knows}),
 * from where only :knows triples can be followed. */
#pragma once

#include "engine/algebra/scope.h"
#include "engine/path/stateful/path_aggregates.h"

/* The initial configuration is all zeroes but for `node` and `state`. */
typedef struct {
    Id node;
    uint32_t state;
    uint32_t bindings; /* A number in the automaton's table of variable bindings. */
    uint32_t entry;    /* In the automaton's AggregateTable. */
    uint32_t step;     /* The last step: a hop's Test.point, or a `self` step's transition. */
    Id predicate;      /* Of the last step, or NO_ID if that was along `self`. */
} Configuration;

typedef struct StatefulAutomaton StatefulAutomaton;

/* `vars` are the variables in the steps of the pattern's stateful path. The context owns the
 * result. */
StatefulAutomaton *stateful_automaton_new(PathContext *context, const Op *pattern,
                                          const VarSet *vars, bool backward);

AggregateTable *stateful_automaton_aggregates(const StatefulAutomaton *automaton);

/* The value of each variable, or NO_ID. Valid until the next stateful_automaton_follow(). */
const Id *stateful_automaton_bindings(const StatefulAutomaton *automaton,
                                      const Configuration *configuration);

/* Returns the initial configuration, and invalidates all earlier ones. */
Configuration stateful_automaton_start(StatefulAutomaton *automaton, Id node);

/* Visits each successor of `from`. Returns whether the automaton accepts at `from`. */
bool stateful_automaton_follow(StatefulAutomaton *automaton, const Configuration *from,
                               void (*visit)(void *data, const Configuration *to), void *data);
