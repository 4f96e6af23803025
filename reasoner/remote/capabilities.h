/* The table of what each kind of store evaluates correctly.
 *
 * An endpoint's setting overrides an entry. Where the kinds differ, a probe query tells which kind
 * the store is. The client caches the outcome, so a store gets at most two probes.
 *
 * Example: with recursive-paths=auto, the first query with `:p+` finds out whether the store is
 * Virtuoso, which lacks CAPABILITY_RECURSIVE_PATHS. */
#pragma once

#include "reasoner/core/task.h"
#include "reasoner/remote/client.h"

typedef enum {
    CAPABILITY_RECURSIVE_PATHS, /* `*`, `+` and `?`. */
    CAPABILITY_NESTED_PATTERNS, /* More than triple patterns, plain filters, COUNT and LIMIT. */
    CAPABILITY_COMPLEX_GRAPHS,  /* GRAPH around more than triple patterns. */
    /* A subquery's LIMIT ignores the rows on its left, and those of a table on its right. */
    CAPABILITY_SCOPED_LIMITS,
    CAPABILITY_ONE_STRING_FORM, /* "x" and "x"^^xsd:string are one term. */
    CAPABILITY_LARGE_QUERIES,   /* More than MAX_PLAIN_PATTERNS triple patterns. */
    CAPABILITY_JOINED_UNIONS,   /* It plans a join of unions without multiplying it out. */
    CAPABILITY_TRIPLE_TERMS,    /* It may hold those of RDF 1.2. */
    N_CAPABILITIES,
} Capability;

enum {
    MAX_PLAIN_PATTERNS = 100
};

/* One bit for each. */
typedef unsigned CapabilitySet;

bool capability_test(Client *client, Capability capability, bool *has, RhoTask *task,
                     GError **error);

/* The same without a probe, for a capability that it is always safe to assume. A store is taken to
 * be a standard one until a reply shows otherwise. */
bool capability_is_likely(const Client *client, Capability capability);

/* Sets `reason` to the first of them that the store lacks, as a message, or to NULL. */
bool capabilities_check(Client *client, CapabilitySet needed, const char **reason, RhoTask *task,
                        GError **error);
