/* The inside of a RhoReasoner. */
#pragma once

#include "reasoner/core/data.h"
#include "reasoner/core/graphs.h"
#include "reasoner/core/query.h"

typedef struct Remote Remote;

struct RhoReasoner {
    Arena *arena; /* Owns what the reasoner has made. */
    const RhoData *data;
    const RhoRules *rules;
    RhoStrategy strategy;
    const Prefixes *prefixes; /* The data's, then the rules'. */
    Entailment *entailment;
    Graphs graphs;
    Remote *
        remote; /* NULL for loaded data. In front of a store, `data` holds only the given schema. */
};

/* Indexed by RhoStrategy, and ended by NULL. */
extern const char *const STRATEGY_NAMES[];

/* As rho_reasoner_new(). */
RhoReasoner *reasoner_new(const RhoData *data, const RhoRules *rules, RhoStrategy strategy,
                          GError **error);
void reasoner_free(RhoReasoner *reasoner);
