#include "engine/exec/estimate.h"

#include "engine/exec/value_access.h"

#include <math.h>

#define SERVICE_ROWS 1000.0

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

static double estimate_graph(Execution *exec, LogicalOp *node)
{
    double rows = estimate_join(exec, node, 1, estimate_inner_graph(exec, node->op));
    if (node->op->name.term)
        return rows;
    double n_graphs = (double)exec->dataset->n_named;
    for (size_t v = 0; v < node->possible.count; v++)
        node->estimate->ndv[v] *= n_graphs;
    *ndv_of(node, node->op->name.var) = n_graphs;
    return rows * n_graphs;
}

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
    estimate->ndv = ARENA_NEW(exec->arena, double, node->possible.count);
    execution_charge(exec, node->possible.count * sizeof(double));
    if (execution_work(exec, node->possible.count))
        estimate->rows = estimate_clamp(estimate_rows(exec, node, graph));
    for (size_t v = 0; v < node->possible.count; v++)
        if (estimate->ndv[v] <= 0)
            estimate->ndv[v] = MAX(estimate->rows, 1.0);
    return estimate;
}

const Graph *estimate_inner_graph(const Execution *exec, const Op *op)
{
    const Dataset *dataset = exec->dataset;
    const Graph *graph = NULL;
    if (op->name.term)
        graph = dataset_find_graph(dataset, dict_find(dataset->terms, span_of(op->name.term)));
    /* The largest of a few, spread over them all. */
    size_t stride = dataset->n_named / 64 + 1;
    for (size_t i = 0; !op->name.term && i < dataset->n_named; i += stride)
        if (!graph || graph_size_bound(dataset->named[i]) > graph_size_bound(graph))
            graph = dataset->named[i];
    return graph ? graph : dataset->default_graph;
}
