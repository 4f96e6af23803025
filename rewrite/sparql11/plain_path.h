/* Plain paths: those that a property path of SPARQL 1.1 can say, with no test and no variable. */
#pragma once

#include "rewrite/sparql11/branches.h"

/* A definition's inlined path as a plain one in the query's arena, or NULL if it is not plain. */
const Path *plain_path(UnionBuilder *branches, const Path *path);

/* Where the triples that a plain path reads are. */
typedef struct {
    bool store;  /* Some are the store's, and not schema triples. */
    bool schema; /* Some are the known schema's, and may not be the store's. */
} PathSources;

PathSources plain_path_sources(UnionBuilder *branches, const Path *path);
