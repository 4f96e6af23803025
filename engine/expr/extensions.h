/* The functions that a query calls by IRI, other than casts: XPath's fn: and math:, Jena's
 * afn:, and rhopath's own rho:. */
#pragma once

#include "engine/expr/program.h"

struct Extension {
    const char *name; /* Without its namespace. */
    int fewest, most; /* Arguments; -1 for any number. */
    /* The SPARQL function that it is, or that `builtin` computes; otherwise N_FUNCTIONS. */
    Function function;
    Builtin builtin;         /* With no `apply`, that of `function`. */
    double (*unary)(double); /* For apply_math(). */
};

/* NULL for an unknown one. */
const Extension *extension_find(Span iri);
