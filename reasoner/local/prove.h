/* The inside of a RhoProof: parses a triple, and derives it from the default graph. */
#pragma once

#include "reasoner/local/nearest_misses.h"

struct RhoProof {
    Proof *proof;
    NearestMisses misses; /* If the proof has no steps. They are in its arena. */
    const Prefixes *prefixes;
    char *goal; /* The triple, for people. */
};

RhoProof *local_prove(const RhoReasoner *reasoner, const char *triple,
                      const ServiceHandler *services, RhoTask *task, GError **error);
