/* The nearest misses of a triple that does not follow: for each rule that could conclude it, the
 * failed derivations (attempt.h) that lack least.
 *
 * It is advice. The search has limits of its own on its steps, memory and time, and never fails. */
#pragma once

#include "reasoner/local/request.h"
#include "rules/proof/proof.h"

typedef struct {
    size_t count;
    const Proof *proofs; /* Each has steps of kind PROOF_MISSING. The nearest is first. */
    bool more;           /* Some were left out, or not looked for. */
} NearestMisses;

/* `request` needs a task, and `triple` is three terms. The result is the arena's. */
NearestMisses nearest_misses_find(const LocalRequest *request, const char *const triple[3],
                                  Arena *arena);
