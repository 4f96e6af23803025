/* What a rewriting into SPARQL 1.1 knows about the rules, the schemas and the store. */
#pragma once

#include "rewrite/schema_view.h"

/* The schema of some graphs, with the rules. */
typedef struct {
    const KnownSchema *known;
    /* The rewriting is schema-free: `known` has no triples, and the query follows the hierarchy in
     * the store. */
    bool walks;
} GraphSchema;

typedef struct {
    GraphSchema default_schema, named_schema; /* The second is that of every named graph. */
    bool duplicates;   /* The store's default graph may match one triple several times. */
    bool generalised;  /* A pattern also matches derived triples whose subject is a literal. */
    bool own_literals; /* No pattern may get a literal that the query did not have. */
    size_t max_values; /* The most rows in one VALUES block, or 0 for any number. */
} Lowering;
