/* The in-memory store, loaded or mapped from a snapshot: a dictionary and a layer for each graph.
 */
#pragma once

#include "engine/rdf/dict.h"
#include "engine/rdf/prefixes.h"
#include "engine/store/layer.h"

/* It owns nothing. An empty layer may be NULL. */
typedef struct {
    const Dict *terms;        /* May have parents. */
    const Prefixes *prefixes; /* May be NULL. */
    const Layer *schema;
    const Layer *default_layer;
    size_t n_named;
    const Id *names; /* Ascending. */
    const Layer *const *named;

    /* A materialised closure, unless `rules` is NULL. */
    const char *rules;         /* Any text that identifies the rule set. */
    const Dict *closure_terms; /* `terms` or a descendant. */
    const Layer *default_inferred;
    const Layer *const *named_inferred; /* `n_named` of them. */
} Store;
