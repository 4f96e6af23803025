/* Operators whose output is the bag union of their branches. Each input batch is passed into the
 * branches, one branch after another, at O(branches) per row beyond the branches' own cost.
 *
 *   union      every row goes to every branch (SPARQL's UNION)
 *   intersect  each row goes to the branch with the least fan-out for it (generic_join.h)
 *   split      each row goes to the index join or to the hash join of an equi-join (equijoin.h)
 *
 * Example: if the branches of an intersect have the fan-outs (900, 2) for one row and (1, 40)
 * for the next, the first row goes to branch 1 and the second to branch 0. */
#include "engine/exec/equal_terms.h"
#include "engine/exec/operators.h"
#include "engine/exec/subplan.h"

enum {
    HEAVY_FAN_OUT = 64
};

typedef struct {
    Operator base;
    size_t n_branches;
    Subplan *branches;
    size_t current;
    IdVec routes; /* Three columns: each row's branch, its least fan-out, and scratch. */
    size_t n_keys;
    Operand *keys; /* The variables that routing reads. */
} UnionOperator;

static void start_on_routed(const UnionOperator *self)
{
    Pipeline *pipeline = self->branches[self->current].pipeline;
    uint32_t *rows = operator_reserve(pipeline->seed, self->base.n_input);
    size_t n_rows = 0;
    for (uint32_t row = 0; row < self->base.n_input; row++) {
        rows[n_rows] = row;
        n_rows += self->routes.ids[row] == self->current;
    }
    operator_gather(pipeline->seed, rows, n_rows);
    pipeline_start(pipeline, n_rows);
}

static void enter_branch(UnionOperator *self, size_t branch)
{
    self->current = branch;
    if (branch == self->n_branches)
        return;
    if (self->routes.ids)
        start_on_routed(self);
    else
        subplan_start_on_all(&self->branches[branch], &self->base);
}

static void union_feed(Operator *oper)
{
    enter_branch((UnionOperator *)oper, 0);
}

/* Routes each row to the branch with the least fan-out, and returns those fan-outs. If the first
 * branch, the planner's choice, cannot count its own, every row goes there and the result is
 * NULL. */
static const uint32_t *route_by_fan_out(UnionOperator *self, size_t n_rows)
{
    idvec_reserve(&self->routes, 3 * n_rows);
    uint32_t *routes = memset(self->routes.ids, 0, n_rows * sizeof(Id));
    uint32_t *fewest = routes + n_rows;
    uint32_t *counts = fewest + n_rows;
    for (uint32_t branch = 0; branch < self->n_branches - (self->n_keys > 0); branch++) {
        Operator *seed = self->branches[branch].pipeline->seed;
        Operator *first = seed->next;
        operator_forward(seed);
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

static bool intersect_fan_out(Operator *oper, size_t n_rows, uint32_t *counts)
{
    const uint32_t *fewest = route_by_fan_out((UnionOperator *)oper, n_rows);
    if (fewest)
        memcpy(counts, fewest, n_rows * sizeof(uint32_t));
    return fewest != NULL;
}

static bool binds_keys(const UnionOperator *self, size_t row)
{
    for (size_t k = 0; k < self->n_keys; k++)
        if ((*self->keys[k].ref)[row] == NO_ID)
            return false;
    return true;
}

static void intersect_feed(Operator *oper)
{
    UnionOperator *self = (UnionOperator *)oper;
    const uint32_t *fewest = route_by_fan_out(self, oper->n_input);
    for (size_t row = 0; fewest && self->n_keys && row < oper->n_input; row++)
        if (fewest[row] >= HEAVY_FAN_OUT && binds_keys(self, row))
            self->routes.ids[row] = (uint32_t)self->n_branches - 1;
    enter_branch(self, 0);
}

static void split_feed(Operator *oper)
{
    UnionOperator *self = (UnionOperator *)oper;
    const Id *values = operand_read(self->keys, oper->n_input);
    idvec_reserve(&self->routes, oper->n_input);
    for (size_t row = 0; row < oper->n_input; row++)
        self->routes.ids[row] =
            values[row] == NO_ID || !equals_only_itself(oper->exec, values[row]);
    enter_branch(self, 0);
}

static size_t union_next(Operator *oper)
{
    UnionOperator *self = (UnionOperator *)oper;
    for (; self->current < self->n_branches; enter_branch(self, self->current + 1)) {
        size_t n_rows = subplan_next(&self->branches[self->current], oper);
        if (n_rows)
            return n_rows;
    }
    return 0;
}

static const OperatorType UNION = {.name = "union", .feed = union_feed, .next = union_next};
static const OperatorType INTERSECT = {
    .name = "intersect", .feed = intersect_feed, .next = union_next, .fan_out = intersect_fan_out};
static const OperatorType SPLIT = {.name = "split", .feed = split_feed, .next = union_next};

static Operator *add_union(Pipeline *pipeline, const OperatorType *type, size_t n_branches,
                           VarSet keys, VarSet outputs)
{
    VarSet inputs = pipeline->last->vars;
    Operand *operands = pipeline_operands(pipeline, keys.vars, keys.count);
    UnionOperator *self = pipeline_add(pipeline, type, sizeof(UnionOperator), outputs);
    self->n_keys = keys.count;
    self->keys = operands;
    self->n_branches = n_branches;
    self->branches = ARENA_NEW(self->base.exec->arena, Subplan, n_branches);
    for (size_t i = 0; i < n_branches && !self->base.exec->failed; i++)
        self->branches[i].pipeline =
            pipeline_new_seeded(pipeline->context, "branch", inputs, &self->base);
    execution_own(self->base.exec, &self->routes);
    return &self->base;
}

Operator *union_operator(Pipeline *pipeline, const LogicalOp *node, VarSet needed)
{
    return add_union(pipeline, &UNION, node->n_inputs, NO_VARS,
                     pipeline_outputs(pipeline, node->possible, needed));
}

Operator *intersect_operator(Pipeline *pipeline, size_t n_branches, VarSet heavy_keys, VarSet bound,
                             VarSet needed)
{
    return add_union(pipeline, &INTERSECT, n_branches + (heavy_keys.count > 0), heavy_keys,
                     pipeline_outputs(pipeline, bound, needed));
}

Operator *split_operator(Pipeline *pipeline, Var var, VarSet bound, VarSet needed)
{
    return add_union(pipeline, &SPLIT, 2, varset_view(&var, 1),
                     pipeline_outputs(pipeline, bound, needed));
}
