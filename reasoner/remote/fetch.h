/* The plan PLAN_FETCH: downloads the triples that are relevant to a query, for evaluation here. */
#pragma once

#include "reasoner/remote/lowering.h"

typedef struct {
    const RhoReasoner *reasoner; /* Over the triples and the given schema. */
    const Query *query;          /* The query to run there, in the store's spellings. */
    size_t n_triples;
    const char *request; /* The query that fetched them. */
} Fetched;

/* What it makes belongs to `arena`. Past the endpoint's fetch-limit it is RHO_ERROR_LIMIT. */
bool fetch_for_query(Fetched *fetched, const QuerySchemas *schemas, const Query *query,
                     Arena *arena, GError **error);
