/* Patterns on a store whose triples may use any name of a thing (known_equality.h).
 *
 * Each stored pattern is made to match under all names, so joins and filters above it need no
 * change. That takes one more branch for a pattern with one end, and three for one with two.
 *
 * Example: under `:rex owl:sameAs :dog1`, the pattern `?x a :Dog` becomes
 *
 *     { ?x a :Dog } UNION { VALUES (?name ?x) { (:rex :dog1) (:dog1 :rex) } ?name a :Dog } */
#pragma once

#include "rewrite/sparql11/branches.h"

/* A triple pattern for the store. */
typedef struct {
    Op *keys; /* A table that it is joined to, or NULL. */
    VarOrTerm s, p, o;
    bool renames_subject, renames_object; /* That end must match under every name. */
} StoredPattern;

/* Adds the pattern, and its variants for other names. */
void aliases_add_pattern(UnionBuilder *branches, const StoredPattern *pattern,
                         Multiplicity repeats);

/* For a plain path over the store's triples: one whose steps match under every name. Inside a
 * repetition only the store's own equations can lead from one name to another, so it is refused
 * unless those connect all names. */
const Path *aliases_in_path(UnionBuilder *branches, const Path *path);
