#include "reasoner/core/graphs_read.h"

typedef struct {
    GraphsRead graphs;
    bool several;
} GraphScan;

static void scan_op(GraphScan *scan, const Op *op, DatasetPart part);

static void scan_expr(GraphScan *scan, const Expr *expr, DatasetPart part)
{
    if (expr && expr->pattern)
        scan_op(scan, expr->pattern, part);
    for (size_t i = 0; expr && i < expr->n_args; i++)
        scan_expr(scan, expr->args[i], part);
}

static void scan_test(GraphScan *scan, const Test *test, DatasetPart part);

static void scan_path(GraphScan *scan, const Path *path, DatasetPart part)
{
    if (path->kind == PATH_STEP)
        scan_test(scan, path->test, part);
    for (size_t i = 0; i < path->n_parts; i++)
        scan_path(scan, path->parts[i], part);
}

static void scan_test(GraphScan *scan, const Test *test, DatasetPart part)
{
    if (test->kind == TEST_PATH)
        scan_path(scan, test->path, part);
    if (test->kind == TEST_PATTERN)
        scan_op(scan, test->pattern, part);
    for (size_t i = 0; test->tests && i < test->count; i++)
        scan_test(scan, test->tests[i], part);
}

static void scan_op(GraphScan *scan, const Op *op, DatasetPart part)
{
    GraphsRead *graphs = &scan->graphs;
    if (op->kind == OP_GRAPH) {
        scan->several |= !op->name.term ||
                         (graphs->only_named && !g_str_equal(graphs->only_named, op->name.term));
        graphs->only_named = op->name.term;
        graphs->reads[part = PART_NAMED] = true;
    }
    graphs->reads[part] |= op->kind == OP_TRIPLE || op->kind == OP_PATH;
    if (op->kind == OP_PATH)
        scan_path(scan, op->path, part);
    scan_expr(scan, op->expr, part);
    for (size_t i = 0; i < op->n_keys; i++)
        scan_expr(scan, op->keys[i].expr, part);
    for (size_t i = 0; i < op->n_aggregates; i++)
        scan_expr(scan, op->aggregates[i].expr, part);
    for (size_t i = 0; i < op->n_inputs; i++)
        scan_op(scan, op->inputs[i], part);
}

/* A query with FROM CONSTRUCT reads only what its inner queries make. */
static void scan_query(GraphScan *scan, const Query *query)
{
    for (size_t i = 0; i < query->n_from_queries; i++)
        scan_query(scan, query->from_queries[i]);
    if (query->n_from_queries)
        return;
    scan->graphs.reads[PART_DEFAULT] |= query->form == FORM_DESCRIBE;
    scan_op(scan, query->root, PART_DEFAULT);
}

GraphsRead graphs_read_by(const Query *query)
{
    GraphScan scan = {{query}};
    scan_query(&scan, query);
    if (scan.several)
        scan.graphs.only_named = NULL;
    return scan.graphs;
}
