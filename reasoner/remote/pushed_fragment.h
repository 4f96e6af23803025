/* A fragment that the store evaluates: one lowered SELECT query, to which each request adds its
 * keys as VALUES.
 *
 * Example: `?x a :Animal`, for two values of ?x, is sent as
 *
 *     SELECT DISTINCT ?x { VALUES ?x { :tom :rex } { ?x a :Cat } UNION { ?x a :Animal } } */
#pragma once

#include "engine/algebra/scope.h"
#include "reasoner/remote/fragment.h"

typedef struct {
    const Query *query; /* For its variables, prefixes and dataset. */
    const Op *op;
    /* `op` joins, filters and scopes patterns only. Its solutions are then a set, and it takes
     * keys. */
    bool is_conjunctive;
    const VarSet *read_above; /* The aggregates among its variables are left out unless in this. */
    uint64_t limit;           /* No more solutions are read, or NO_LIMIT. */
} PushedPart;

/* RHO_ERROR_UNSUPPORTED, with the reason, if the store cannot evaluate the part. The arena owns the
 * result. */
Fragment *pushed_fragment_new(Arena *arena, Traffic *traffic, const PushedPart *part,
                              GError **error);
