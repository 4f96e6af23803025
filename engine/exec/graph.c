/* GRAPH, as a nested-loop join with the named graphs. A batch of b rows is sorted by graph name
 * in O(b log b), and the inner pattern runs once for each distinct name, on the rows that have
 * it. A row that leaves the name unbound is run on each of its candidate graphs
 * (graph_candidates.h): a heap merges the rows' lists, so that each graph is visited once.
 *
 * Example: for the names (:g2, unbound, :g2), row 1 runs on each graph in turn, and then rows 0
 * and 2 run together on :g2. */
#include "engine/exec/graph_candidates.h"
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
    size_t n_visits_done; /* The entries of `visits` that have been run. */
    IdVec rows;           /* Those of the current visit. */
    bool running;

    /* For the rows with no name, which are the first in `visits`. */
    size_t n_unbound;
    size_t n_keys;
    Operand *keys;
    const GraphIndex *index; /* Or NULL, and the rows visit every graph. */
    GraphList by_constants;
    size_t n_graphs_done; /* Without an index. */
    GArray *heap;         /* With one. Of Itinerary, by next graph and then by row. */
} GraphOperator;

/* The graphs that a row has yet to visit. */
typedef struct {
    GraphList graphs;
    uint32_t row;
} Itinerary;

static int compare_itineraries(const void *left, const void *right)
{
    const Itinerary *a = left;
    const Itinerary *b = right;
    uint64_t x = (uint64_t)a->graphs.positions[0] << 32U | a->row;
    uint64_t y = (uint64_t)b->graphs.positions[0] << 32U | b->row;
    return (x > y) - (x < y);
}

/* Takes the next graph off the first itinerary, and restores the heap. */
static void advance_first(GArray *heap)
{
    Itinerary *items = (Itinerary *)heap->data;
    Itinerary moved = {{items->graphs.positions + 1, items->graphs.count - 1}, items->row};
    if (!moved.graphs.count) {
        moved = items[heap->len - 1];
        g_array_set_size(heap, heap->len - 1);
    }
    size_t at = 0;
    for (size_t child = 1; child < heap->len; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->len && compare_itineraries(&items[child + 1], &items[child]) < 0;
        if (compare_itineraries(&moved, &items[child]) <= 0)
            break;
        items[at] = items[child];
    }
    if (heap->len)
        items[at] = moved;
}

static void find_candidates(GraphOperator *self)
{
    Execution *exec = self->base.exec;
    if (!self->index && (self->index = graph_candidates_index(exec, self->n_unbound)))
        self->by_constants =
            graph_candidates_of_pattern(exec, self->index, self->base.node->inputs[0]);
    for (size_t i = 0; self->index && i < self->n_unbound; i++) {
        Itinerary itinerary = {self->by_constants, self->visits.ids[2 * i + 1]};
        for (const Operand *key = self->keys; key < self->keys + self->n_keys; key++) {
            Id term = key->constant ? *key->constant : (*key->ref)[itinerary.row];
            GraphList graphs =
                term ? graph_candidates_of_term(exec, self->index, term) : itinerary.graphs;
            if (graphs.count < itinerary.graphs.count)
                itinerary.graphs = graphs;
        }
        if (itinerary.graphs.count)
            g_array_append_val(self->heap, itinerary);
    }
    g_array_sort(self->heap, compare_itineraries);
}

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
    g_array_set_size(self->heap, 0);
    if (self->n_unbound)
        find_candidates(self);
}

static void take_rows(GraphOperator *self, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++)
        idvec_push(&self->rows, self->visits.ids[2 * i + 1]);
}

/* Takes the rows with no name that visit the next graph, and returns its position. There is none if
 * it takes no row. */
static size_t take_unbound_rows(GraphOperator *self)
{
    if (!self->index && self->n_graphs_done < self->base.exec->dataset->n_named) {
        take_rows(self, 0, self->n_unbound);
        return self->n_graphs_done++;
    }
    const Itinerary *first = (const Itinerary *)self->heap->data;
    size_t position = self->heap->len ? first->graphs.positions[0] : 0;
    for (; self->heap->len && first->graphs.positions[0] == position; advance_first(self->heap))
        idvec_push(&self->rows, first->row);
    return position;
}

static void visit(GraphOperator *self, Id name, const Graph *graph)
{
    Operator *seed = self->subplan.pipeline->seed;
    size_t count = self->rows.count;
    operator_reserve(seed, count);
    operator_gather(seed, self->rows.ids, count);
    for (size_t i = 0; self->name_position < seed->vars.count && i < count; i++)
        operator_write(seed, self->name_position)[i] = name;
    self->inner.graph = graph;
    pipeline_start(self->subplan.pipeline, count);
}

/* Starts the subplan on the next graph, if there is one. */
static bool visit_next(GraphOperator *self)
{
    const Dataset *dataset = self->base.exec->dataset;
    self->rows.count = 0;
    size_t position = take_unbound_rows(self);
    if (self->rows.count) {
        visit(self, dataset->names[position], dataset->named[position]);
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
            take_rows(self, first, self->n_visits_done);
            visit(self, name, graph);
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
    VarSet keys = varset_intersection(exec->arena, graph_candidates_keys(exec, node->inputs[0]),
                                      pipeline_bound_vars(pipeline));
    Operand *operands = pipeline_operands(pipeline, keys.vars, keys.count);
    GraphOperator *self = pipeline_add(pipeline, &GRAPH, sizeof(GraphOperator),
                                       pipeline_outputs(pipeline, node->possible, needed));
    self->base.node = node;
    self->name = name;
    self->name_position = name.constant ? seeded.count : varset_find(&seeded, slot.var);
    self->inner = *pipeline->context;
    self->inner.graph = sample;
    self->subplan.pipeline = pipeline_new_seeded(&self->inner, NULL, seeded, &self->base);
    self->n_keys = keys.count;
    self->keys = operands;
    self->heap =
        ARENA_OWN(exec->arena, g_array_new(FALSE, FALSE, sizeof(Itinerary)), g_array_unref);
    execution_own(exec, &self->visits);
    execution_own(exec, &self->rows);
    return &self->base;
}
