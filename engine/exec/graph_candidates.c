#include "engine/exec/graph_candidates.h"

#include "engine/algebra/path_parts.h"

const GraphIndex *graph_candidates_index(Execution *exec, size_t n_rows)
{
    if (exec->options.unoptimised || exec_options_compute_terms(&exec->options))
        return NULL;
    if (!exec->graph_index)
        exec->graph_index =
            exec->dataset->index_cache
                ? exec->dataset->index_cache
                : ARENA_OWN(exec->arena, graph_index_cache_new(), graph_index_cache_free);
    return graph_index_cache_get(exec->graph_index, exec->dataset, n_rows, exec->budget);
}

GraphList graph_candidates_of_term(const Execution *exec, const GraphIndex *index, Id term)
{
    const PatternRewriter *rewriter = exec->options.rewriter;
    return rewriter && frozen_set_has(rewriter->introduced, term) ? graph_index_all(index)
                                                                  : graph_index_find(index, term);
}

static bool follows_a_triple(const Path *step)
{
    return step->axis == AXIS_NEXT;
}

/* Whether each match has both its ends in triples. A path of length zero matches any constant. */
static bool matches_triples(const Op *pattern)
{
    return pattern->kind == OP_TRIPLE ||
           (!pattern->stateful_path && path_all_steps(pattern->path, follows_a_triple) &&
            !path_is_nullable(pattern->path));
}

/* How many of its first inputs each solution of the node comes from, in the active graph. */
static size_t count_required_inputs(const LogicalOp *node)
{
    if (node->kind == OP_JOIN)
        return node->n_inputs;
    bool is_total = node->kind == OP_GROUP && !node->op->n_vars;
    return node->n_inputs && node->kind != OP_UNION && node->kind != OP_GRAPH && !is_total;
}

static GraphList shorter(GraphList a, GraphList b)
{
    return b.count < a.count ? b : a;
}

static GraphList merge_branches(Execution *exec, const GraphIndex *index, const LogicalOp *node)
{
    GraphList all = graph_index_all(index);
    IdVec *merged = ARENA_NEW(exec->arena, IdVec, 1);
    execution_own(exec, merged);
    for (size_t i = 0; i < node->n_inputs; i++) {
        GraphList branch = graph_candidates_of_pattern(exec, index, node->inputs[i]);
        if (merged->count + branch.count >= all.count)
            return all;
        idvec_append(merged, branch.positions, branch.count);
    }
    return (GraphList){merged->ids, ids_sort_unique(merged->ids, merged->count)};
}

GraphList graph_candidates_of_pattern(Execution *exec, const GraphIndex *index,
                                      const LogicalOp *pattern)
{
    if (pattern->kind == OP_UNION)
        return merge_branches(exec, index, pattern);
    GraphList list = graph_index_all(index);
    if (logical_is_pattern(pattern) && matches_triples(pattern->op)) {
        const char *terms[] = {pattern->op->s.term, pattern->op->o.term,
                               pattern->kind == OP_TRIPLE ? pattern->op->p.term : NULL};
        for (size_t i = 0; i < G_N_ELEMENTS(terms); i++)
            if (terms[i])
                list = shorter(
                    list, graph_candidates_of_term(exec, index, execution_intern(exec, terms[i])));
    }
    for (size_t i = 0; i < count_required_inputs(pattern); i++)
        list = shorter(list, graph_candidates_of_pattern(exec, index, pattern->inputs[i]));
    return list;
}

VarSet graph_candidates_keys(Execution *exec, const LogicalOp *pattern)
{
    if (logical_is_pattern(pattern))
        return matches_triples(pattern->op) ? pattern->certain : NO_VARS;
    VarSet keys = pattern->certain;
    for (size_t i = 0; pattern->kind == OP_UNION && i < pattern->n_inputs; i++)
        keys =
            varset_intersection(exec->arena, keys, graph_candidates_keys(exec, pattern->inputs[i]));
    if (pattern->kind == OP_UNION)
        return keys;
    g_auto(IdVec) vars = {.budget = exec->budget};
    for (size_t i = 0; i < count_required_inputs(pattern); i++) {
        VarSet inner = graph_candidates_keys(exec, pattern->inputs[i]);
        idvec_append(&vars, inner.vars, inner.count);
    }
    return varset_intersection(exec->arena, keys, varset_of(exec->arena, vars.ids, vars.count));
}
