/* The inside of a RhoQuery, and of the options for running one. */
#pragma once

#include "engine/base/text.h"
#include "engine/syntax/prepared.h"
#include "rhopath/rhopath.h"

struct RhoQuery {
    PreparedQuery *prepared;
    RhoDialect dialect;
};

struct RhoQueryOptions {
    bool no_reasoning, no_optimiser, profile, read_files;
    bool any_service;
    char **services; /* The URLs that SERVICE may call, or NULL. */
    bool has_dataset;
    GPtrArray *default_graphs, *named_graphs; /* Of terms. Both NULL unless `has_dataset`. */
};

/* Parses `text`. `base` may be NULL. */
RhoQuery *query_from_text(const Text *text, RhoDialect dialect, const char *base, GError **error);

/* The query's algebra, with `prefixes` for those that it does not declare. Passes may change it.
 * It belongs to the caller, and must not outlive `query`. */
Query *query_bind(const RhoQuery *query, const Prefixes *prefixes, GError **error);

Dialect dialect_of(RhoDialect dialect);
