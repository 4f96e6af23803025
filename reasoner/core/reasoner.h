/* The inside of a RhoReasoner. */
#pragma once

#include "engine/base/once.h"
#include "reasoner/core/axiom_note.h"
#include "reasoner/core/ignored_rules.h"
#include "reasoner/core/query.h"
#include "reasoner/core/stored_closure.h"
#include "reasoner/core/strategy.h"

typedef struct Remote Remote;

/* The merge of the named graphs. */
typedef struct {
    Arena *arena; /* Owns the rest. */
    const Layer *layer;
    EntailedGraph *graph; /* With the schema. */
} UnionGraph;

struct RhoReasoner {
    Arena *arena; /* Owns what the reasoner has made. */
    const RhoData *data;
    const RhoRules *rules;
    RhoStrategy strategy; /* The one that it starts with, which is never RHO_STRATEGY_AUTO. */
    bool is_auto;
    Fallback *fallback;          /* NULL unless it has chosen by itself to materialise. */
    const Prefixes *prefixes;    /* The data's, then the rules'. */
    const Prefixes *predeclared; /* Those, then sesame:. */
    Entailment *entailment;
    Graphs graphs;
    StoredClosure *stored;
    AxiomNotes *axiom_notes;
    IgnoredRules ignored_rules;
    Once *union_graph; /* A UnionGraph. */
    /* For `graphs` as they are asserted, as rewriting has them, and with their closures. */
    struct GraphIndexCache *graph_indexes[3];
    Remote *
        remote; /* NULL for loaded data. In front of a store, `data` holds only the given schema. */
};

/* Indexed by RhoStrategy, and ended by NULL. */
extern const char *const STRATEGY_NAMES[];

/* As rho_reasoner_new(). */
RhoReasoner *reasoner_new(const RhoData *data, const RhoRules *rules, RhoStrategy strategy,
                          GError **error);
void reasoner_free(RhoReasoner *reasoner);

/* The strategy in use now. */
RhoStrategy reasoner_strategy(const RhoReasoner *reasoner);

/* The strategy for these graphs, which have their closures if that is the automatic choice.
 * RHO_STRATEGY_AUTO on a failure. */
RhoStrategy reasoner_settle_strategy(const RhoReasoner *reasoner, const Graphs *graphs,
                                     RhoTask *task, GError **error);

/* entailed_generate_terms() for its graphs, ahead of work by this strategy. Call it before any use
 * of their dictionary. */
bool reasoner_generate_terms(const RhoReasoner *reasoner, RhoStrategy strategy, RhoTask *task,
                             GError **error);

/* Merges the named graphs for the first caller, and keeps the result. */
const UnionGraph *reasoner_union_graph(const RhoReasoner *reasoner, RhoTask *task, GError **error);

/* With `reasoning`, under rules that are not empty, expands the predicates of
 * rewrite/direct_hierarchy.h. It notes each use of them that it leaves as it is. */
bool reasoner_expand_query(const RhoReasoner *reasoner, Query *query, bool reasoning, RhoTask *task,
                           GError **error);

/* query_bind() with the predeclared prefixes, then reasoner_expand_query(). It notes each prefix
 * that the query leaves undeclared and that the inputs bind to several namespaces. */
Query *reasoner_bind_query(const RhoReasoner *reasoner, const RhoQuery *query, bool reasoning,
                           RhoTask *task, GError **error);
