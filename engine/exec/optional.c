/* OPTIONAL, as a correlated left outer join; and the anti-join that it becomes under
 * FILTER(!BOUND(...)).
 *
 * The rows of a batch are tagged with their positions and passed into the right side. Its output
 * is emitted, and marks the tags that it carries; the unmarked rows follow, with the right
 * side's variables unbound. That costs O(1) for each row in or out, beyond the right side
 * itself.
 *
 * Example: for rows tagged 0, 1, 2, if the right side yields the tags 0, 0, 2, those three rows
 * are emitted and then row 1 alone. The anti-join emits only row 1. */
#include "engine/exec/operators.h"
#include "engine/exec/subplan.h"

typedef struct {
    Operator base;
    Subplan subplan;
    Var tag;
    IdVec tags;    /* 0, 1, 2 and so on. */
    IdVec matched; /* A flag for each row that was fed. */
    bool drained;  /* The right side has no more rows for this batch. */
} OptionalOperator;

static void optional_feed(Operator *oper)
{
    OptionalOperator *self = (OptionalOperator *)oper;
    while (self->tags.count < oper->n_input)
        idvec_push(&self->tags, (Id)self->tags.count);
    idvec_reserve(&self->matched, oper->n_input);
    memset(self->matched.ids, 0, oper->n_input * sizeof(Id));
    self->drained = false;
    Operator *seed = self->subplan.pipeline->seed;
    seed->columns[varset_find(&seed->vars, self->tag)] = self->tags.ids;
    subplan_start_on_all(&self->subplan, oper);
}

static size_t emit_unmatched(OptionalOperator *self)
{
    Operator *oper = &self->base;
    uint32_t *rows = operator_reserve(oper, oper->n_input);
    size_t n_rows = 0;
    for (uint32_t row = 0; row < oper->n_input; row++) {
        rows[n_rows] = row;
        n_rows += !self->matched.ids[row];
    }
    for (size_t i = 0; i < oper->vars.count; i++)
        oper->columns[i] = UNBOUND_COLUMN;
    operator_select(oper, rows, n_rows);
    return n_rows;
}

static void note_matches(OptionalOperator *self, size_t n_rows)
{
    const Operator *last = self->subplan.pipeline->last;
    const Id *tags = last->columns[varset_find(&last->vars, self->tag)];
    for (size_t row = 0; row < n_rows; row++)
        self->matched.ids[tags[row]] = true;
}

static size_t optional_next(Operator *oper)
{
    OptionalOperator *self = (OptionalOperator *)oper;
    if (self->drained)
        return 0;
    size_t n_rows = subplan_next(&self->subplan, oper);
    self->drained = !n_rows;
    if (self->drained)
        return emit_unmatched(self);
    note_matches(self, n_rows);
    return n_rows;
}

static size_t unmatched_next(Operator *oper)
{
    OptionalOperator *self = (OptionalOperator *)oper;
    for (size_t n_rows; (n_rows = pipeline_next(self->subplan.pipeline));)
        note_matches(self, n_rows);
    return emit_unmatched(self);
}

static const OperatorType OPTIONAL = {
    .name = "optional", .feed = optional_feed, .next = optional_next};
static const OperatorType UNMATCHED = {
    .name = "unmatched", .feed = optional_feed, .next = unmatched_next, .one_batch = true};

Operator *optional_operator(Pipeline *pipeline, const LogicalOp *left_join, VarSet needed, Var *tag)
{
    Execution *exec = pipeline->context->exec;
    *tag = exec->next_var++;
    VarSet seeded = varset_with(exec->arena, pipeline->last->vars, *tag);
    OptionalOperator *self = pipeline_add(
        pipeline, left_join->is_anti_join ? &UNMATCHED : &OPTIONAL, sizeof(OptionalOperator),
        pipeline_outputs(pipeline, left_join->inputs[1]->possible, needed));
    self->tag = *tag;
    self->subplan.pipeline = pipeline_new_seeded(pipeline->context, NULL, seeded, &self->base);
    execution_own(exec, &self->tags);
    execution_own(exec, &self->matched);
    return &self->base;
}
