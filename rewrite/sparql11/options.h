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
    bool duplicates; /* The store's default graph may match one triple several times. */
    /* The query looks for equations that the schema may lack. Its patterns also match derived
     * triples whose subject is a literal. */
    bool finds_equations;
    bool own_literals; /* No pattern may get a literal that the query did not have. */
    /* The store multiplies out a join of unions, so it is better off with `IN` for classes. */
    bool lists_as_filters;
    /* No repetition may go through equations, since the caller has a faster method. */
    bool avoids_equation_paths;
    bool has_triple_terms; /* The store may have objects that are neither literals nor subjects. */
    size_t max_values;     /* The most rows in one VALUES block, or 0 for any number. */
} Lowering;
