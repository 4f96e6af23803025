/* How a query is executed. */
#pragma once

#include "engine/path/rewriter.h"

/* Answers an OP_SERVICE at `endpoint`, a term: appends the rows to `cells`, one id of `terms` for
 * each of the operator's variables, and counts them in `n_rows`. */
typedef bool (*ServiceFunc)(void *data, const Query *query, const Op *service, const char *endpoint,
                            Dict *terms, IdVec *cells, size_t *n_rows, GError **error);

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
