/* The inside of a RhoReasoner. */
#pragma once

#include "reasoner/core/data.h"
#include "reasoner/core/entailed.h"
#include "reasoner/core/query.h"

/* The graphs of a dataset. It owns nothing. */
typedef struct {
    const Dict *terms;
    EntailedGraph *default_graph;
    size_t n_named;
    const Id *names; /* Ascending. */
    EntailedGraph *const *named;
} Graphs;

typedef struct Remote Remote;

struct RhoReasoner {
    Arena *arena; /* Owns what the reasoner has made. */
    const RhoData *data;
    const RhoRules *rules;
    RhoStrategy strategy;
    const Prefixes *prefixes; /* The data's, then the rules'. */
    Entailment *entailment;
    Graphs graphs;
    Remote *remote; /* Or NULL. With one, the data is only a schema for the store's. */
};

/* Fails if the reasoner is over a store, which cannot give `what`. */
bool reasoner_check_local(const RhoReasoner *reasoner, const char *what, GError **error);

/* Graph 0 is the default graph, and the named ones follow, up to graph `n_named`. */
static inline EntailedGraph *graphs_get(const Graphs *graphs, size_t index)
{
    return index ? graphs->named[index - 1] : graphs->default_graph;
}

/* The named graph, or NULL. */
EntailedGraph *graphs_find(const Graphs *graphs, Id name);

/* Works out what the strategy needs of each graph. */
bool graphs_prepare(const Graphs *graphs, RhoStrategy strategy, RhoTask *task, GError **error);

/* Readies each graph for entailed_inferred(). */
bool graphs_close_whole(const Graphs *graphs, RhoTask *task, GError **error);

/* rho_reasoner_query(), by either strategy that the rules allow. It takes `query`, which came from
 * query_bind(); `dialect` is the one that it was written in. */
RhoResults *reasoner_answer(const RhoReasoner *reasoner, RhoStrategy strategy, Query *query,
                            RhoDialect dialect, const RhoQueryOptions *options, RhoTask *task,
                            GError **error);
