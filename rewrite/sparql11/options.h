/* What a rewriting into SPARQL 1.1 knows about the rules, the schemas and the store. */
#pragma once

#include "rewrite/sparql11/hierarchy.h"

typedef struct {
    const Regime *regime;
    /* The schemas of the default graph and of every named graph. Where one is NULL, the rewriting
     * is schema-free: the query follows the hierarchy in the store. */
    const KnownSchema *default_schema, *named_schema;
    bool duplicates;   /* The store's default graph may match one triple several times. */
    size_t max_values; /* The most rows in one VALUES block, or 0 for any number. */
} Lowering;
