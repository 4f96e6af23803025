/* How a query is executed. */
#pragma once

#include "engine/path/rewriter.h"

/* A bag of solutions of some fixed width. */
typedef struct {
    size_t count;
    IdVec cells; /* Row by row; NO_ID is unbound. */
} IdRows;

/* One batch of a bind join with an OP_SERVICE. A row has one id for each of its variables. */
typedef struct {
    const Query *query;
    const Op *service;
    const char *endpoint; /* A term. */
    Dict *terms;
    size_t n_bindings;
    const Id *bindings; /* Row by row. */
} ServiceCall;

/* Returns solutions of the operator at that endpoint, among them all that are compatible with a
 * binding. They start with those that the last such call returned. NULL on an error. */
typedef const IdRows *(*ServiceFunc)(void *data, const ServiceCall *call, GError **error);

typedef struct {
    bool unoptimised;    /* Evaluate the algebra as written, bottom up. */
    bool profile;        /* Time each operator, for cursor_explain(). */
    ServiceFunc service; /* Or NULL, which refuses SERVICE. */
    void *service_data;
    const PatternRewriter *rewriter; /* Or NULL, to match the stored triples. */
} ExecOptions;

/* Whether a match may have terms that neither its graph nor the rewriter lists. */
static inline bool exec_options_compute_terms(const ExecOptions *options)
{
    return options->rewriter && !options->rewriter->introduced;
}
