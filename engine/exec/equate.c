/* The stages that let an equation join its two sides. */
#include "engine/exec/formula.h"
#include "engine/exec/stages.h"
#include "engine/expr/compare.h"

typedef struct {
    Stage stage;
    Operand source;
    size_t position;
} Equate;

static size_t equate_next(Stage *stage)
{
    const Equate *equate = (Equate *)stage;
    const Id *values = operand_read(&equate->source, stage->n_input);
    bool same_term = stage->clause->expr->function == FN_SAME_TERM;
    stage_reserve(stage, stage->n_input);
    stage_forward(stage);
    Id *copies = stage_write(stage, equate->position);
    for (size_t row = 0; row < stage->n_input; row++) {
        Id id = values[row];
        bool decides =
            id == NO_ID || same_term || equals_only_itself(dict_text(stage->exec->terms, id));
        copies[row] = decides ? id : NO_ID;
    }
    return stage->n_input;
}

static const StageType EQUATE = {"equate", .next = equate_next, .one_batch = true};

Stage *equate_stage(Pipeline *pipeline, const Clause *clause, Var from, Var to)
{
    Operand source = pipeline_operand(pipeline, from);
    Vars outputs = vars_with(pipeline->frame->exec->arena, pipeline->last->vars, to);
    Equate *equate = pipeline_add(pipeline, &EQUATE, sizeof(Equate), outputs);
    equate->stage.clause = clause;
    equate->source = source;
    equate->position = vars_find(outputs, to);
    return &equate->stage;
}

typedef struct {
    Stage stage;
    Formula *formula;
    bool is_left, by_term;
    RowTable *numbers;
    size_t position;
    IdVec keys[2];  /* Each row's first key and its second, or NO_ID. */
    size_t n_given; /* Of those two columns. */
} Keys;

static void keys_feed(Stage *stage)
{
    Keys *self = (Keys *)stage;
    const Id *values = formula_values(self->formula, stage->n_input);
    g_auto(Scratch) scratch = {.budget = stage->exec->budget};
    self->n_given = self->keys[0].count = self->keys[1].count = 0;
    for (size_t row = 0; row < stage->n_input; row++) {
        ValueKey keys[2] = {{values[row]}};
        size_t n_keys = values[row] != NO_ID;
        if (!self->by_term) {
            Value value;
            value_read_id(&value, stage->exec->terms, values[row], &scratch);
            n_keys = value_keys(&value, self->is_left, keys);
        }
        for (size_t k = 0; k < 2; k++)
            idvec_push(&self->keys[k],
                       k < n_keys ? row_table_add_one(self->numbers, keys[k]) + 1 : NO_ID);
    }
}

static size_t keys_next(Stage *stage)
{
    Keys *self = (Keys *)stage;
    uint32_t *rows = stage_reserve(stage, stage->n_input);
    Id *column = stage_write(stage, self->position);
    size_t n_rows = 0;
    while (!n_rows && self->n_given < 2) {
        const Id *keys = self->keys[self->n_given++].ids;
        for (uint32_t row = 0; row < stage->n_input; row++) {
            rows[n_rows] = row;
            column[n_rows] = keys[row];
            n_rows += keys[row] != NO_ID;
        }
    }
    stage_select(stage, rows, n_rows);
    return n_rows;
}

static const StageType KEYS = {"key", .feed = keys_feed, .next = keys_next};

Stage *key_stage(Pipeline *pipeline, const Equation *equation, size_t side, Vars visible,
                 RowTable *numbers, Var key)
{
    Execution *exec = pipeline->frame->exec;
    Formula *formula = formula_new(pipeline, &equation->sides[side], visible);
    Vars outputs = vars_with(exec->arena, pipeline->last->vars, key);
    Keys *self = pipeline_add(pipeline, &KEYS, sizeof(Keys), outputs);
    self->stage.clause = &equation->sides[side];
    self->formula = formula;
    self->is_left = side == 0;
    self->by_term = equation->clause->expr->function == FN_SAME_TERM;
    self->numbers = numbers;
    self->position = vars_find(outputs, key);
    execution_own(exec, &self->keys[0]);
    execution_own(exec, &self->keys[1]);
    return &self->stage;
}
