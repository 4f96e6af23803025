/* A reasoner whose data is in a store. The RhoReasoner around it has the schema that was given. */
#pragma once

#include "reasoner/core/graphs_read.h"
#include "reasoner/core/reasoner.h"
#include "reasoner/remote/client.h"
#include "rewrite/sparql11/lower.h"

/* The schema of some graphs of the store, together with the one that was given. Reference-counted,
 * and safe to read from many threads. */
typedef struct {
    Arena *arena;
    const KnownSchema *known;
    bool left_in_store; /* `known` lacks the store's statements, which a query must walk. */
    size_t n_fetched;
    bool has_scoped_blanks; /* Their labels hold only in the reply that they came in. */
    bool has_typed_literal; /* A fetched triple has one, in the store's spelling. */

    GPtrArray *probes; /* The EqualityProbes that found the equalities of `known`, or NULL. */
    /* NULL if those are all that the store states or implies. Else why there may be others. */
    const char *why_equalities_unknown;
    const RuleProgram *as_written; /* Then: the rules, which find them by lookups. */
} StoreSchema;

typedef struct SchemaCache SchemaCache;
typedef struct Cardinalities Cardinalities;

struct Remote {
    const RhoReasoner *reasoner;
    Client *client;
    const RuleSet *no_rules;
    StoreSchema *schema_without_rules; /* The given schema, under `no_rules`. */
    SchemaCache *schemas;
    Cardinalities *cardinalities;
};
