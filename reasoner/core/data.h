/* The inside of a RhoData. */
#pragma once

#include "engine/base/arena.h"
#include "engine/store/snapshot.h"
#include "reasoner/core/task.h"

struct RhoData {
    Arena *arena; /* Owns the rest. */
    /* Loaded or mapped. Its prefixes start with the standard four, and its default layer holds the
     * schema too. */
    Store store;
    bool union_default_graph;   /* As the loader was told. */
    bool default_closure_stale; /* The default graph has grown since its closure was stored. */
    bool only_named;            /* All triples but the schema's were loaded into named graphs. */
};

/* Options with which a load tells the task of its warnings and progress. */
LoadOptions load_options_for(RhoTask *task);

void data_free(RhoData *data);

/* The triples of the default graph and of all named graphs. */
uint64_t data_n_triples(const RhoData *data);

/* Computes `only_named`. */
bool data_is_only_named(const RhoData *data);
