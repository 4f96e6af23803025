/* Makes a StoreSchema of the given schema and of triples from the store. */
#pragma once

#include "reasoner/remote/remote.h"

/* What has been learnt of a store's schema so far. */
typedef struct {
    Dict *terms;
    IdVec stated;    /* Triples. */
    IdVec equations; /* Triples of the congruence's predicate, which the store states or implies. */
    bool has_implied_equations; /* The store may not state some of them. */
    bool has_scoped_blanks;
} SchemaTriples;

SchemaTriples schema_triples_start(Budget *budget);
void schema_triples_clear(SchemaTriples *triples);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SchemaTriples, schema_triples_clear)

/* It copies the triples, and uses their budget. With `merges` it merges the equal terms, or else
 * sets `why_equalities_unknown`. */
StoreSchema *store_schema_new(const Remote *remote, const RuleSet *rules,
                              const SchemaTriples *triples, bool merges, GError **error);
void store_schema_unref(StoreSchema *schema);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StoreSchema, store_schema_unref)
