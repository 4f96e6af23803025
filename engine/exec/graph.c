/* GRAPH, as a nested-loop join with the named graphs. A batch of b rows is sorted by graph name
 * in O(b log b), and the inner pattern runs once for each distinct name, on the rows that have
 * it. Rows that leave the name unbound are run on every named graph.
 *
 * Example: for the names (:g2, unbound, :g2), row 1 runs on each graph in turn, and then rows 0
 * and 2 run together on :g2. */
#include "engine/exec/operators.h"
#include "engine/exec/subplan.h"

#include <stdlib.h>

typedef struct {
    Operator base;
    Subplan subplan;
    EvalContext inner;
    Operand name;
    size_t name_position; /* The name's column in the seed, or past its columns. */
    IdVec visits;         /* Pairs, sorted: a name and a row. */
    size_t n_unbound;
    size_t n_graphs_done; /* The graphs that the rows with no name have run on. */
    size_t n_visits_done; /* The entries of `visits` that have been run. */
    bool running;
} GraphOperator;

static int compare_visits(const void *left, const void *right)
{
    const Id *a = left;
    const Id *b = right;
    size_t i = a[0] == b[0];
    return (a[i] > b[i]) - (a[i] < b[i]);
}

static void graph_feed(Operator *oper)
{
    GraphOperator *self = (GraphOperator *)oper;
    const Id *names = operand_read(&self->name, oper->n_input);
    self->visits.count = self->n_unbound = 0;
    bool sorted = true;
    for (Id row = 0; row < oper->n_input; row++) {
        idvec_append(&self->visits, (Id[]){names[row], row}, 2);
        self->n_unbound += names[row] == NO_ID;
        sorted &= !row || names[row - 1] <= names[row];
    }
    if (!sorted)
        qsort(self->visits.ids, oper->n_input, 2 * sizeof(Id), compare_visits);
    self->n_graphs_done = 0;
    self->n_visits_done = self->n_unbound;
    self->running = false;
}

static void visit(GraphOperator *self, Id name, const Graph *graph, size_t first, size_t count)
{
    Operator *seed = self->subplan.pipeline->seed;
    uint32_t *rows = operator_reserve(seed, count);
    for (size_t i = 0; i < count; i++)
        rows[i] = self->visits.ids[2 * (first + i) + 1];
    operator_gather(seed, rows, count);
    for (size_t i = 0; self->name_position < seed->vars.count && i < count; i++)
        operator_write(seed, self->name_position)[i] = name;
    self->inner.graph = graph;
    pipeline_start(self->subplan.pipeline, count);
}

/* Starts the subplan on the next graph, if there is one. */
static bool visit_next(GraphOperator *self)
{
    const Dataset *dataset = self->base.exec->dataset;
    if (self->n_unbound && self->n_graphs_done < dataset->n_named) {
        size_t i = self->n_graphs_done++;
        visit(self, dataset->names[i], dataset->named[i], 0, self->n_unbound);
        return true;
    }
    while (self->n_visits_done < self->base.n_input) {
        size_t first = self->n_visits_done;
        Id name = self->visits.ids[2 * first];
        while (self->n_visits_done < self->base.n_input &&
               self->visits.ids[2 * self->n_visits_done] == name)
            self->n_visits_done++;
        const Graph *graph = dataset_find_graph(dataset, name);
        if (graph) {
            visit(self, name, graph, first, self->n_visits_done - first);
            return true;
        }
    }
    return false;
}

static size_t graph_next(Operator *oper)
{
    GraphOperator *self = (GraphOperator *)oper;
    do {
        size_t n_rows = self->running ? subplan_next(&self->subplan, oper) : 0;
        if (n_rows)
            return n_rows;
        self->running = !oper->exec->failed && visit_next(self);
    } while (self->running);
    return 0;
}

static const OperatorType GRAPH = {.name = "graph", .feed = graph_feed, .next = graph_next};

Operator *graph_operator(Pipeline *pipeline, const LogicalOp *node, const Graph *sample,
                         VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    VarOrTerm slot = node->op->name;
    Operand name = pipeline_term_operand(pipeline, slot);
    VarSet seeded = pipeline->last->vars;
    if (!name.constant)
        seeded = varset_with(exec->arena, seeded, slot.var);
    GraphOperator *self = pipeline_add(pipeline, &GRAPH, sizeof(GraphOperator),
                                       pipeline_outputs(pipeline, node->possible, needed));
    self->base.node = node;
    self->name = name;
    self->name_position = name.constant ? seeded.count : varset_find(&seeded, slot.var);
    self->inner = *pipeline->context;
    self->inner.graph = sample;
    self->subplan.pipeline = pipeline_new_seeded(&self->inner, NULL, seeded, &self->base);
    execution_own(exec, &self->visits);
    return &self->base;
}
