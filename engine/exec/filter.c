/* FILTER and BIND. */
#include "engine/exec/formula.h"
#include "engine/exec/probe.h"
#include "engine/exec/stages.h"

typedef struct {
    Stage stage;
    Formula *formula;
} Filter;

static size_t filter_next(Stage *stage)
{
    uint32_t *kept = stage_reserve(stage, stage->n_input);
    size_t n_kept = formula_filter(((Filter *)stage)->formula, stage->n_input, kept);
    stage_select(stage, kept, n_kept);
    return n_kept;
}

static const StageType FILTER = {"filter", .next = filter_next, .one_batch = true};

Stage *filter_stage(Pipeline *pipeline, const Clause *clause, Vars visible, Vars needed)
{
    Formula *formula = formula_new(pipeline, clause, visible);
    Filter *filter = pipeline_add(pipeline, &FILTER, sizeof(Filter),
                                  pipeline_outputs(pipeline, NO_VARS, needed));
    filter->formula = formula;
    filter->stage.clause = clause;
    formula_show_under(formula, &filter->stage);
    return &filter->stage;
}

/* A filter that is just an EXISTS, or just its negation. */
typedef struct {
    Stage stage;
    Probe *probe;
    size_t n_vars;
    Operand *operands;
    const Id **columns;
} Exists;

static size_t exists_next(Stage *stage);

static const StageType EXISTS = {"exists", .next = exists_next, .one_batch = true};
static const StageType NOT_EXISTS = {"not exists", .next = exists_next, .one_batch = true};

static size_t exists_next(Stage *stage)
{
    Exists *exists = (Exists *)stage;
    operands_read(exists->operands, exists->n_vars, stage->n_input, exists->columns);
    uint32_t *kept = stage_reserve(stage, stage->n_input);
    size_t n_kept = probe_filter(exists->probe, stage->frame->graph, exists->columns,
                                 stage->n_input, stage->type == &EXISTS, kept);
    stage_select(stage, kept, n_kept);
    return n_kept;
}

Stage *exists_stage(Pipeline *pipeline, Node *pattern, Vars visible, bool negated, Vars needed)
{
    Execution *exec = pipeline->frame->exec;
    Vars vars = pipeline_readable(pipeline, pattern->mentioned, visible);
    Operand *operands = pipeline_operands(pipeline, vars.vars, vars.count);
    Exists *exists = pipeline_add(pipeline, negated ? &NOT_EXISTS : &EXISTS, sizeof(Exists),
                                  pipeline_outputs(pipeline, NO_VARS, needed));
    exists->probe = probe_new(exec, pattern, vars, pipeline->frame->graph);
    exists->n_vars = vars.count;
    exists->operands = operands;
    exists->columns = ARENA_NEW(exec->arena, const Id *, vars.count);
    probe_show_under(exists->probe, &exists->stage);
    return &exists->stage;
}

typedef struct {
    Stage stage;
    Formula *formula;
    Operand earlier; /* The variable's values in the rows that are joined to the BIND. */
    size_t position;
} Extend;

/* Keeps the rows in which the variable's two values are compatible. */
static size_t merge_values(Extend *extend, const Id *values)
{
    Stage *stage = &extend->stage;
    const Id *earlier = operand_read(&extend->earlier, stage->n_input);
    uint32_t *kept = stage_reserve(stage, stage->n_input);
    size_t n_kept = 0;
    for (uint32_t row = 0; row < stage->n_input; row++)
        if (earlier[row] == NO_ID || values[row] == NO_ID || earlier[row] == values[row])
            kept[n_kept++] = row;
    stage_select(stage, kept, n_kept);
    if (extend->position < stage->vars.count) {
        Id *merged = stage_write(stage, extend->position);
        for (size_t i = 0; i < n_kept; i++)
            merged[i] = MAX(earlier[kept[i]], values[kept[i]]);
    }
    return n_kept;
}

static size_t extend_next(Stage *stage)
{
    Extend *extend = (Extend *)stage;
    const Id *values = formula_values(extend->formula, stage->n_input);
    if (!operand_is_unbound(&extend->earlier))
        return merge_values(extend, values);
    stage_forward(stage);
    if (extend->position < stage->vars.count)
        stage->columns[extend->position] = values;
    return stage->n_input;
}

static const StageType EXTEND = {"bind", .next = extend_next, .one_batch = true};

Stage *extend_stage(Pipeline *pipeline, const Node *node, Vars visible, Vars needed)
{
    Var var = node->op->var;
    Formula *formula = formula_new(pipeline, node->clauses, visible);
    Operand earlier = pipeline_operand(pipeline, var);
    Vars outputs =
        pipeline_outputs(pipeline, vars_of(pipeline->frame->exec->arena, &var, 1), needed);
    Extend *extend = pipeline_add(pipeline, &EXTEND, sizeof(Extend), outputs);
    extend->stage.node = node;
    extend->formula = formula;
    extend->earlier = earlier;
    extend->position = vars_find(outputs, var);
    formula_show_under(formula, &extend->stage);
    return &extend->stage;
}
