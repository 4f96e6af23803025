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
    bool has_typed_literal; /* A fetched triple has one, in the store's spelling. */
} StoreSchema;

typedef struct SchemaCache SchemaCache;

struct Remote {
    const RhoReasoner *reasoner;
    Client *client;
    const RuleSet *no_rules;
    StoreSchema *schema_without_rules; /* The given schema, under `no_rules`. */
    SchemaCache *schemas;
};
