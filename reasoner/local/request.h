/* What a query on loaded data is answered with. */
#pragma once

#include "engine/exec/cursor.h"
#include "reasoner/core/reasoner.h"

/* Evaluates SERVICE. The layer that can send requests supplies it. */
typedef struct {
    /* Fails if the query names an endpoint that the options do not allow, SILENT or not. */
    bool (*check)(Query *query, const RhoQueryOptions *options, GError **error);
    /* Lets the executor call the allowed endpoints. What that needs belongs to `arena`. */
    void (*enable)(ExecOptions *exec, const RhoQueryOptions *options, Arena *arena, RhoTask *task);
} ServiceHandler;

typedef struct {
    const RhoReasoner *reasoner;
    RhoStrategy strategy; /* RHO_STRATEGY_AUTO for the reasoner's own. */
    const RhoQueryOptions *options;
    const ServiceHandler *services;
    RhoTask *task;     /* The only field that may be NULL. */
    bool notes_axioms; /* Whether to look for an axiom that the rules ignore. */
} LocalRequest;
