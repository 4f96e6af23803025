/* Thompson's construction: the nondeterministic finite automaton (NFA) of a path.
 *
 * Time and size are linear in the size of the path as a tree. No transition enters NFA_START or
 * leaves NFA_ACCEPT, and no epsilon transition is a self-loop. Nested paths in tests stay labels.
 *
 * Example: `a / b*` has four states, and the transitions
 *
 *     START -a-> 2,  2 -epsilon-> 3,  3 -b-> 3,  3 -epsilon-> ACCEPT */
#pragma once

#include "engine/algebra/path.h"

enum {
    NFA_START,
    NFA_ACCEPT
};

typedef struct {
    uint32_t from, to;
    const Path *step; /* A PATH_STEP, or NULL for an epsilon transition. */
} NfaTransition;

typedef struct {
    uint32_t n_states;
    size_t n_transitions;
    const NfaTransition *transitions; /* Not grouped by state. */
} Nfa;

/* Where to build `p+` as `p / p*`, which has a second copy of p but one state fewer. Doing so
 * everywhere would be exponential in the nesting depth. */
typedef enum {
    NFA_UNROLL_NONE = 0,       /* Each step of the path labels exactly one transition. */
    NFA_UNROLL_STEPS = 1 << 0, /* Where p is a step or an alternative of steps. */
    /* Where `p+` leaves NFA_START, which then needs no epsilon transition for it. The size may grow
     * by a factor of the nesting depth. */
    NFA_UNROLL_LEADING = 1 << 1,
} NfaUnroll;

/* `unroll` has NfaUnroll bits. The arena owns the transitions, which point into `path`. */
Nfa nfa_from_path(Arena *arena, const Path *path, unsigned unroll);
