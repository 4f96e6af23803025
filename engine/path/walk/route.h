/* The automaton of a path with state, and the steps from one place in it to the next.
 *
 * Each step is taken over single triples, widened by the pattern's EntailedView, since a variable,
 * a total or a trace must see the very triple. */
#pragma once

#include "engine/algebra/scope.h"
#include "engine/path/walk/ledger.h"
#include "engine/path/walk/tuples.h"

/* Where a way has got to. All zeroes but for `node` and `state` is the start. */
typedef struct {
    Id node;
    uint32_t state;
    uint32_t bindings; /* A number in the route's table of them. */
    uint32_t entry;    /* In the route's ledger. */
    uint32_t step;     /* The last one: a move's point in the text, or a test's transition. */
    Id predicate;      /* Of that; NO_ID if it stayed. */
} Position;

typedef struct Route Route;

/* `vars` are the variables in the steps of the pattern's route. The scope owns the result. */
Route *route_new(PathContext *scope, const Op *pattern, const VarSet *vars, bool backward);

Ledger *route_ledger(const Route *route);

/* The value of each variable, or NO_ID. Valid until the next route_follow(). */
const Id *route_bindings(const Route *route, const Position *position);

/* Forgets all earlier positions. */
Position route_start(Route *route, Id node);

/* Visits each position one step on. Returns whether the automaton accepts at `from`. */
bool route_follow(Route *route, const Position *from, void (*visit)(void *data, const Position *to),
                  void *data);
