#include "engine/exec/estimate.h"

#include "engine/exec/value_access.h"

#include "engine/exec/graph_candidates.h"

#include <math.h>

#define SERVICE_ROWS 1000.0

/* About how many graphs mention a term that one of them describes. */
#define USUAL_MENTIONS 4.0

enum {
    SAMPLES_MAX = 16,
    SAMPLED_VARS_MAX = 32
};

static double *ndv_of(const LogicalOp *node, Var var)
{
    size_t at = varset_find(&node->possible, var);
    return at < node->possible.count ? &node->estimate->ndv[at] : NULL;
}

static double estimate_pattern(Execution *exec, LogicalOp *node, const Graph *graph)
{
    node->matcher = logical_take_matcher(exec, node);
    const Var *vars = NULL;
    size_t n_vars = matcher_variables(node->matcher, &vars);
    double *distinct = ARENA_NEW(exec->arena, double, n_vars);
    matcher_set_graph(node->matcher, graph);
    double rows = matcher_estimate(node->matcher, distinct);
    for (size_t v = 0; v < n_vars; v++)
        *ndv_of(node, vars[v]) = MAX(distinct[v], 1.0);
    return node->by_value ? rows * value_access_selectivity(exec, node, FILTER_SELECTIVITY) : rows;
}

/* Sums logarithms, for the product of many sizes overflows before it is divided. */
static double estimate_join(Execution *exec, LogicalOp *node, size_t n_inputs, const Graph *graph)
{
    double log_rows = 0;
    for (size_t i = 0; i < n_inputs; i++) {
        LogicalOp *input = node->inputs[i];
        const Estimate *part = estimate_node(exec, input, graph);
        log_rows += log(part->rows);
        for (size_t v = 0; v < input->possible.count; v++) {
            double *ndv = ndv_of(node, input->possible.vars[v]);
            if (ndv && *ndv > 0)
                log_rows -= log(MAX(*ndv, part->ndv[v]));
            if (ndv)
                *ndv = *ndv > 0 ? MIN(*ndv, part->ndv[v]) : part->ndv[v];
        }
    }
    return isinf(log_rows) ? 0 : exp(MAX(log_rows, 0.0));
}

static double estimate_union(Execution *exec, LogicalOp *node, const Graph *graph)
{
    double rows = 0;
    for (size_t i = 0; i < node->n_inputs; i++) {
        LogicalOp *input = node->inputs[i];
        const Estimate *part = estimate_node(exec, input, graph);
        rows += part->rows;
        for (size_t v = 0; v < input->possible.count; v++)
            *ndv_of(node, input->possible.vars[v]) += part->ndv[v];
    }
    return rows;
}

/* GRAPH. */

/* Drops the estimates that depend on the active graph. */
static void forget_estimates(LogicalOp *node)
{
    if (node->kind == OP_GRAPH || !node->estimate)
        return;
    node->estimate = NULL;
    for (size_t i = 0; i < node->n_inputs; i++)
        forget_estimates(node->inputs[i]);
}

static const Estimate *estimate_on(Execution *exec, LogicalOp *node, const Graph *graph)
{
    forget_estimates(node);
    return estimate_node(exec, node, graph);
}

/* The value of `var` in the first match of some triple pattern of `node`, or NO_ID. The patterns
 * must just have been estimated. */
static Id sample_value(const LogicalOp *node, Var var)
{
    Id value = NO_ID;
    if (node->kind == OP_GRAPH || !node->estimate || !varset_has(&node->possible, var))
        return value;
    for (size_t i = 0; i < node->n_inputs && !value; i++)
        value = sample_value(node->inputs[i], var);
    if (node->kind != OP_TRIPLE || !node->matcher)
        return value;
    const Var *vars = NULL;
    Id *outputs[] = {NULL, NULL, NULL};
    for (size_t v = matcher_variables(node->matcher, &vars); v-- > 0;)
        outputs[v] = vars[v] == var ? &value : NULL;
    matcher_open(node->matcher, (const Id *[]){NULL, NULL, NULL}, 1);
    matcher_next(node->matcher, NULL, outputs, 1);
    return value;
}

/* Adds to the node's estimate one graph that stands for `weight` graphs, and returns its own rows.
 * With an index, a value that many graphs mention counts for a fraction in each, as in the
 * Horvitz-Thompson estimator. */
static double add_sample(Execution *exec, LogicalOp *node, const Graph *graph, double weight,
                         const GraphIndex *index)
{
    LogicalOp *inner = node->inputs[0];
    const Estimate *part = estimate_on(exec, inner, graph);
    if (exec->failed || part->rows <= 0)
        return 0;
    node->estimate->rows += weight * part->rows;
    for (size_t v = 0; v < inner->possible.count; v++) {
        Var var = inner->possible.vars[v];
        Id value =
            index && inner->possible.count <= SAMPLED_VARS_MAX ? sample_value(inner, var) : NO_ID;
        double n_mentions = value ? (double)graph_candidates_of_term(exec, index, value).count : 1;
        double *ndv = ndv_of(node, var);
        *ndv =
            fmax(*ndv + weight * part->ndv[v] / fmax(n_mentions / USUAL_MENTIONS, 1), part->ndv[v]);
    }
    if (!varset_has(&inner->possible, node->op->name.var))
        *ndv_of(node, node->op->name.var) += weight;
    return part->rows;
}

static const Graph *candidate_at(const Execution *exec, GraphList candidates, size_t i)
{
    return exec->dataset->named[candidates.positions ? candidates.positions[i] : i];
}

/* Stratified sampling of the candidate graphs: the largest by itself, and one from each of a few
 * equal runs of the others. Within a run the place varies, since graphs often come in a cycle of
 * kinds. */
static double estimate_all_graphs(Execution *exec, LogicalOp *node)
{
    const GraphIndex *index = graph_candidates_index(exec, 0);
    GraphList candidates = index ? graph_candidates_of_pattern(exec, index, node->inputs[0])
                                 : (GraphList){.count = exec->dataset->n_named};
    if (!candidates.count)
        return 0;
    size_t largest = 0;
    for (size_t i = 1; i < candidates.count; i++)
        if (graph_size_bound(candidate_at(exec, candidates, i)) >
            graph_size_bound(candidate_at(exec, candidates, largest)))
            largest = i;
    Estimate *estimate = node->estimate;
    estimate->inner_graph = candidate_at(exec, candidates, largest);
    double most = add_sample(exec, node, estimate->inner_graph, 1, NULL);
    size_t n_others = candidates.count - 1;
    size_t n_samples = MIN(n_others, SAMPLES_MAX);
    for (size_t k = 0; k < n_samples && !exec->failed; k++) {
        size_t begin = k * n_others / n_samples;
        size_t length = (k + 1) * n_others / n_samples - begin;
        size_t i = begin + (hash_id(0, (Id)k + 1) >> 8U) % length;
        const Graph *graph = candidate_at(exec, candidates, i + (i >= largest));
        double rows = add_sample(exec, node, graph, (double)length, index);
        estimate->inner_graph = rows > most ? graph : estimate->inner_graph;
        most = MAX(most, rows);
    }
    estimate_on(exec, node->inputs[0], estimate->inner_graph);
    /* What no sample has may still be in about half of one run. */
    return estimate->rows > 0 ? estimate->rows : (double)(n_others - n_samples) / (2 * SAMPLES_MAX);
}

static double estimate_graph(Execution *exec, LogicalOp *node)
{
    const Dataset *dataset = exec->dataset;
    const char *name = node->op->name.term;
    const Graph *graph =
        name ? dataset_find_graph(dataset, dict_find(dataset->terms, span_of(name))) : NULL;
    node->estimate->inner_graph = graph ? graph : dataset->default_graph;
    return name ? estimate_join(exec, node, 1, node->estimate->inner_graph)
                : estimate_all_graphs(exec, node);
}

/* The other operators. */

/* The combinations of the values that the input gives to the node's variables. */
static double count_combinations(const LogicalOp *node)
{
    double count = 1;
    for (size_t v = 0; v < node->possible.count; v++)
        count = estimate_clamp(count * MAX(node->estimate->ndv[v], 1.0));
    return count;
}

static double estimate_from_input(Execution *exec, LogicalOp *node, const Graph *graph)
{
    double rows = estimate_join(exec, node, 1, graph);
    switch (node->kind) {
    case OP_FILTER:
        return rows * FILTER_SELECTIVITY;
    case OP_GROUP:
        return node->op->n_vars ? fmin(rows, count_combinations(node)) : 1;
    case OP_DISTINCT:
    case OP_REDUCED:
        return fmin(rows, count_combinations(node));
    case OP_SLICE:
        return fmin(rows, (double)node->op->limit);
    default:
        return rows;
    }
}

static double estimate_rows(Execution *exec, LogicalOp *node, const Graph *graph)
{
    switch (node->kind) {
    case OP_TRIPLE:
    case OP_PATH:
        return estimate_pattern(exec, node, graph);
    case OP_JOIN:
        return estimate_join(exec, node, node->n_inputs, graph);
    case OP_LEFT_JOIN:
        return fmax(estimate_join(exec, node, 2, graph),
                    estimate_node(exec, node->inputs[0], graph)->rows);
    case OP_UNION:
        return estimate_union(exec, node, graph);
    case OP_GRAPH:
        return estimate_graph(exec, node);
    case OP_VALUES:
        return (double)node->op->n_rows;
    case OP_SERVICE:
        return SERVICE_ROWS;
    default:
        return estimate_from_input(exec, node, graph);
    }
}

const Estimate *estimate_node(Execution *exec, LogicalOp *node, const Graph *graph)
{
    if (node->estimate)
        return node->estimate;
    Estimate *estimate = node->estimate = ARENA_NEW(exec->arena, Estimate, 1);
    estimate->inner_graph = graph;
    estimate->ndv = ARENA_NEW(exec->arena, double, node->possible.count);
    execution_charge(exec, node->possible.count * sizeof(double));
    if (execution_work(exec, node->possible.count))
        estimate->rows = estimate_clamp(estimate_rows(exec, node, graph));
    for (size_t v = 0; v < node->possible.count; v++)
        if (estimate->ndv[v] <= 0)
            estimate->ndv[v] = MAX(estimate->rows, 1.0);
    return estimate;
}
