/* UNION, OPTIONAL, GRAPH and intersections: stages that pass their rows into pipelines of their
 * own. */
#include "engine/exec/stages.h"

#include <stdlib.h>

enum {
    HEAVY_FAN_OUT = 64
};

typedef struct {
    Pipeline *pipeline;
    Port *ports; /* For the owner's variables. Found on first use, once it has been planned. */
} Branch;

/* Makes the branch's next batch the stage's. */
static size_t branch_next(Branch *branch, Stage *stage)
{
    size_t n_rows = pipeline_next(branch->pipeline);
    if (!n_rows)
        return 0;
    if (!branch->ports)
        branch->ports = pipeline_ports(branch->pipeline, stage->vars);
    stage_relay(stage, branch->ports);
    return n_rows;
}

static void branch_start_on_all(const Branch *branch, const Stage *stage)
{
    stage_forward(branch->pipeline->seed);
    pipeline_start(branch->pipeline, stage->n_input);
}

/* UNION, in which every row goes to every branch; and the intersection and the split, in which it
 * goes to one. */

typedef struct {
    Stage stage;
    size_t n_branches;
    Branch *branches;
    size_t current;
    IdVec routes; /* Three columns: each row's branch, and two for fan-outs. */
    size_t n_keys;
    Operand *keys; /* Those that routes depend on. */
} Fork;

static void start_on_routed(const Fork *fork)
{
    Pipeline *pipeline = fork->branches[fork->current].pipeline;
    uint32_t *rows = stage_reserve(pipeline->seed, fork->stage.n_input);
    size_t n_rows = 0;
    for (uint32_t row = 0; row < fork->stage.n_input; row++) {
        rows[n_rows] = row;
        n_rows += fork->routes.ids[row] == fork->current;
    }
    stage_gather(pipeline->seed, rows, n_rows);
    pipeline_start(pipeline, n_rows);
}

static void enter_branch(Fork *fork, size_t branch)
{
    fork->current = branch;
    if (branch == fork->n_branches)
        return;
    if (fork->routes.ids)
        start_on_routed(fork);
    else
        branch_start_on_all(&fork->branches[branch], &fork->stage);
}

static void union_feed(Stage *stage)
{
    enter_branch((Fork *)stage, 0);
}

/* Routes each row to the branch with the least fan-out, and returns those. If the planner's own
 * choice, the first branch, has no figures, every row takes it, and the result is NULL. */
static const uint32_t *route_by_fan_out(Fork *fork, size_t n_rows)
{
    idvec_reserve(&fork->routes, 3 * n_rows);
    uint32_t *routes = memset(fork->routes.ids, 0, n_rows * sizeof(Id));
    uint32_t *fewest = routes + n_rows;
    uint32_t *counts = fewest + n_rows;
    for (uint32_t branch = 0; branch < fork->n_branches - (fork->n_keys > 0); branch++) {
        Stage *seed = fork->branches[branch].pipeline->seed;
        Stage *first = seed->following;
        stage_forward(seed);
        bool known = first->type->fan_out(first, n_rows, branch ? counts : fewest);
        if (!known && !branch)
            return NULL;
        for (size_t row = 0; known && branch && row < n_rows; row++) {
            routes[row] = counts[row] < fewest[row] ? branch : routes[row];
            fewest[row] = MIN(fewest[row], counts[row]);
        }
    }
    return fewest;
}

static bool intersect_fan_out(Stage *stage, size_t n_rows, uint32_t *counts)
{
    const uint32_t *fewest = route_by_fan_out((Fork *)stage, n_rows);
    if (fewest)
        memcpy(counts, fewest, n_rows * sizeof(uint32_t));
    return fewest != NULL;
}

static bool binds_keys(const Fork *fork, size_t row)
{
    for (size_t k = 0; k < fork->n_keys; k++)
        if ((*fork->keys[k].port)[row] == NO_ID)
            return false;
    return true;
}

static void intersect_feed(Stage *stage)
{
    Fork *fork = (Fork *)stage;
    const uint32_t *fewest = route_by_fan_out(fork, stage->n_input);
    for (size_t row = 0; fewest && fork->n_keys && row < stage->n_input; row++)
        if (fewest[row] >= HEAVY_FAN_OUT && binds_keys(fork, row))
            fork->routes.ids[row] = (uint32_t)fork->n_branches - 1;
    enter_branch(fork, 0);
}

static void split_feed(Stage *stage)
{
    Fork *fork = (Fork *)stage;
    const Id *values = operand_read(fork->keys, stage->n_input);
    idvec_reserve(&fork->routes, stage->n_input);
    for (size_t row = 0; row < stage->n_input; row++)
        fork->routes.ids[row] =
            values[row] == NO_ID || !equals_only_itself(dict_text(stage->exec->terms, values[row]));
    enter_branch(fork, 0);
}

static size_t fork_next(Stage *stage)
{
    Fork *fork = (Fork *)stage;
    for (; fork->current < fork->n_branches; enter_branch(fork, fork->current + 1)) {
        size_t n_rows = branch_next(&fork->branches[fork->current], stage);
        if (n_rows)
            return n_rows;
    }
    return 0;
}

static const StageType UNION = {"union", .feed = union_feed, .next = fork_next};
static const StageType INTERSECT = {"intersect", .feed = intersect_feed, .next = fork_next,
                                    .fan_out = intersect_fan_out};
static const StageType SPLIT = {"split", .feed = split_feed, .next = fork_next};

static Stage *add_fork(Pipeline *pipeline, const StageType *type, size_t n_branches, Vars keys,
                       Vars outputs)
{
    Vars inputs = pipeline->last->vars;
    Operand *operands = pipeline_operands(pipeline, keys.vars, keys.count);
    Fork *fork = pipeline_add(pipeline, type, sizeof(Fork), outputs);
    fork->n_keys = keys.count;
    fork->keys = operands;
    fork->n_branches = n_branches;
    fork->branches = ARENA_NEW(fork->stage.exec->arena, Branch, n_branches);
    for (size_t i = 0; i < n_branches && !fork->stage.exec->failed; i++)
        fork->branches[i].pipeline =
            pipeline_new_seeded(pipeline->frame, "branch", inputs, &fork->stage);
    execution_own(fork->stage.exec, &fork->routes);
    return &fork->stage;
}

Stage *union_stage(Pipeline *pipeline, const Node *node, Vars needed)
{
    return add_fork(pipeline, &UNION, node->n_inputs, NO_VARS,
                    pipeline_outputs(pipeline, node->possible, needed));
}

Stage *intersect_stage(Pipeline *pipeline, size_t n_branches, Vars heavy_keys, Vars bound,
                       Vars needed)
{
    return add_fork(pipeline, &INTERSECT, n_branches + (heavy_keys.count > 0), heavy_keys,
                    pipeline_outputs(pipeline, bound, needed));
}

Stage *split_stage(Pipeline *pipeline, Var var, Vars bound, Vars needed)
{
    return add_fork(pipeline, &SPLIT, 2, (Vars){1, &var},
                    pipeline_outputs(pipeline, bound, needed));
}

/* OPTIONAL. */

typedef struct {
    Stage stage;
    Branch branch;
    Var tag;
    IdVec tags;    /* 0, 1, 2 and so on. */
    IdVec matched; /* A flag for each row that was fed. */
    bool drained;
} Optional;

static void optional_feed(Stage *stage)
{
    Optional *self = (Optional *)stage;
    while (self->tags.count < stage->n_input)
        idvec_push(&self->tags, (Id)self->tags.count);
    idvec_reserve(&self->matched, stage->n_input);
    memset(self->matched.ids, 0, stage->n_input * sizeof(Id));
    self->drained = false;
    Stage *seed = self->branch.pipeline->seed;
    seed->columns[vars_find(seed->vars, self->tag)] = self->tags.ids;
    branch_start_on_all(&self->branch, stage);
}

static size_t give_unmatched(Optional *self)
{
    Stage *stage = &self->stage;
    uint32_t *rows = stage_reserve(stage, stage->n_input);
    size_t n_rows = 0;
    for (uint32_t row = 0; row < stage->n_input; row++) {
        rows[n_rows] = row;
        n_rows += !self->matched.ids[row];
    }
    for (size_t i = 0; i < stage->vars.count; i++)
        stage->columns[i] = UNBOUND_COLUMN;
    stage_select(stage, rows, n_rows);
    return n_rows;
}

static void note_matches(Optional *self, size_t n_rows)
{
    const Stage *last = self->branch.pipeline->last;
    const Id *tags = last->columns[vars_find(last->vars, self->tag)];
    for (size_t row = 0; row < n_rows; row++)
        self->matched.ids[tags[row]] = true;
}

static size_t optional_next(Stage *stage)
{
    Optional *self = (Optional *)stage;
    if (self->drained)
        return 0;
    size_t n_rows = branch_next(&self->branch, stage);
    self->drained = !n_rows;
    if (self->drained)
        return give_unmatched(self);
    note_matches(self, n_rows);
    return n_rows;
}

static size_t unmatched_next(Stage *stage)
{
    Optional *self = (Optional *)stage;
    for (size_t n_rows; (n_rows = pipeline_next(self->branch.pipeline));)
        note_matches(self, n_rows);
    return give_unmatched(self);
}

static const StageType OPTIONAL = {"optional", .feed = optional_feed, .next = optional_next};
static const StageType UNMATCHED = {"unmatched", .feed = optional_feed, .next = unmatched_next,
                                    .one_batch = true};

Stage *optional_stage(Pipeline *pipeline, const Node *left_join, Vars needed, Var *tag)
{
    Execution *exec = pipeline->frame->exec;
    *tag = exec->next_var++;
    Vars seeded = vars_with(exec->arena, pipeline->last->vars, *tag);
    Optional *self =
        pipeline_add(pipeline, left_join->drops_matches ? &UNMATCHED : &OPTIONAL, sizeof(Optional),
                     pipeline_outputs(pipeline, left_join->inputs[1]->possible, needed));
    self->tag = *tag;
    self->branch.pipeline = pipeline_new_seeded(pipeline->frame, NULL, seeded, &self->stage);
    execution_own(exec, &self->tags);
    execution_own(exec, &self->matched);
    return &self->stage;
}

/* GRAPH. The rows that leave the name unbound visit every graph; the others, sorted by name, visit
 * their own. */

typedef struct {
    Stage stage;
    Branch branch;
    Frame inner;
    Operand name;
    size_t name_position; /* In the seed, or past its columns. */
    IdVec visits;         /* Pairs, sorted: a name and a row. */
    size_t n_unbound;
    size_t n_graphs_done; /* For the unbound rows. */
    size_t n_visits_done; /* For the others. */
    bool running;
} GraphStage;

static int compare_visits(const void *left, const void *right)
{
    const Id *a = left;
    const Id *b = right;
    size_t i = a[0] == b[0];
    return (a[i] > b[i]) - (a[i] < b[i]);
}

static void graph_feed(Stage *stage)
{
    GraphStage *self = (GraphStage *)stage;
    const Id *names = operand_read(&self->name, stage->n_input);
    self->visits.count = self->n_unbound = 0;
    bool sorted = true;
    for (Id row = 0; row < stage->n_input; row++) {
        idvec_append(&self->visits, (Id[]){names[row], row}, 2);
        self->n_unbound += names[row] == NO_ID;
        sorted &= !row || names[row - 1] <= names[row];
    }
    if (!sorted)
        qsort(self->visits.ids, stage->n_input, 2 * sizeof(Id), compare_visits);
    self->n_graphs_done = 0;
    self->n_visits_done = self->n_unbound;
    self->running = false;
}

static void visit(GraphStage *self, Id name, const Graph *graph, size_t first, size_t count)
{
    Stage *seed = self->branch.pipeline->seed;
    uint32_t *rows = stage_reserve(seed, count);
    for (size_t i = 0; i < count; i++)
        rows[i] = self->visits.ids[2 * (first + i) + 1];
    stage_gather(seed, rows, count);
    for (size_t i = 0; self->name_position < seed->vars.count && i < count; i++)
        stage_write(seed, self->name_position)[i] = name;
    self->inner.graph = graph;
    pipeline_start(self->branch.pipeline, count);
}

/* Starts the branch on the next graph, if there is one. */
static bool visit_next(GraphStage *self)
{
    const Dataset *dataset = self->stage.exec->dataset;
    if (self->n_unbound && self->n_graphs_done < dataset->n_named) {
        size_t i = self->n_graphs_done++;
        visit(self, dataset->names[i], dataset->named[i], 0, self->n_unbound);
        return true;
    }
    while (self->n_visits_done < self->stage.n_input) {
        size_t first = self->n_visits_done;
        Id name = self->visits.ids[2 * first];
        while (self->n_visits_done < self->stage.n_input &&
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

static size_t graph_next(Stage *stage)
{
    GraphStage *self = (GraphStage *)stage;
    do {
        size_t n_rows = self->running ? branch_next(&self->branch, stage) : 0;
        if (n_rows)
            return n_rows;
        self->running = !stage->exec->failed && visit_next(self);
    } while (self->running);
    return 0;
}

static const StageType GRAPH = {"graph", .feed = graph_feed, .next = graph_next};

Stage *graph_stage(Pipeline *pipeline, const Node *node, const Graph *sample, Vars needed)
{
    Execution *exec = pipeline->frame->exec;
    VarOrTerm slot = node->op->name;
    Operand name = pipeline_slot_operand(pipeline, slot);
    Vars seeded = pipeline->last->vars;
    if (!name.constant)
        seeded = vars_with(exec->arena, seeded, slot.var);
    GraphStage *self = pipeline_add(pipeline, &GRAPH, sizeof(GraphStage),
                                    pipeline_outputs(pipeline, node->possible, needed));
    self->stage.node = node;
    self->name = name;
    self->name_position = name.constant ? seeded.count : vars_find(seeded, slot.var);
    self->inner = *pipeline->frame;
    self->inner.graph = sample;
    self->branch.pipeline = pipeline_new_seeded(&self->inner, NULL, seeded, &self->stage);
    execution_own(exec, &self->visits);
    return &self->stage;
}
