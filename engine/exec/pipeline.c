#include "engine/exec/pipeline.h"

#include <time.h>

enum {
    BATCH_GROWTH = 4,
    WORK_PER_BATCH = 8
};

static const Id UNBOUND_IDS[BATCH_MAX];
const Id *const UNBOUND_COLUMN = UNBOUND_IDS;

/* Building. */

static Port find_port(const Stage *stage, Var var)
{
    size_t at = stage ? vars_find(stage->vars, var) : 0;
    return stage && at < stage->vars.count ? &stage->columns[at] : NULL;
}

static Stage *stage_new(Frame *frame, const StageType *type, size_t size, Vars vars,
                        const Stage *input)
{
    Execution *exec = frame->exec;
    Stage *stage = arena_alloc(exec->arena, size);
    stage->type = type;
    stage->exec = exec;
    stage->frame = frame;
    stage->vars = vars;
    stage->columns = ARENA_NEW(exec->arena, const Id *, vars.count);
    stage->carried = ARENA_NEW(exec->arena, Port, vars.count);
    for (size_t i = 0; i < vars.count; i++) {
        stage->columns[i] = UNBOUND_COLUMN;
        stage->carried[i] = find_port(input, vars.vars[i]);
    }
    execution_own(exec, &stage->buffer);
    execution_add_columns(exec, vars.count + 1);
    execution_charge(exec, size + vars.count * (2 * sizeof(Port) + sizeof(Var)));
    execution_work(exec, vars.count);
    return stage;
}

static size_t seed_next(Stage *stage)
{
    return stage->n_input;
}

static const StageType SEED = {.next = seed_next, .one_batch = true};

Pipeline *pipeline_new_seeded(Frame *frame, const char *role, Vars vars, Stage *owner)
{
    Pipeline *pipeline = ARENA_NEW(frame->exec->arena, Pipeline, 1);
    pipeline->frame = frame;
    pipeline->role = role;

    pipeline->seed = stage_new(frame, &SEED, sizeof(Stage), vars, owner ? owner->previous : NULL);
    pipeline->seed->estimate = 1;
    pipeline->last = pipeline->seed;
    if (!owner)
        return pipeline;
    pipeline->seed->estimate = owner->previous->estimate;
    pipeline->ignores_repeats = owner->pipeline->ignores_repeats;
    pipeline->varying = owner->pipeline->varying;
    stage_adopt(owner, pipeline);
    return pipeline;
}

Pipeline *pipeline_new(Frame *frame, const char *role)
{
    Pipeline *pipeline = pipeline_new_seeded(frame, role, NO_VARS, NULL);
    pipeline->is_unit = true;
    return pipeline;
}

Pipeline *pipeline_new_table(const Pipeline *pipeline, Vars keys, Vars mentioned)
{
    Pipeline *table = pipeline_new_seeded(pipeline->frame, NULL, keys, NULL);
    table->is_unit = !keys.count;
    table->seed->estimate = keys.count ? pipeline->last->estimate : 1;
    table->ignores_repeats = pipeline->ignores_repeats;
    table->varying = vars_intersection(pipeline->frame->exec->arena, pipeline->varying, mentioned);
    return table;
}

void *pipeline_add(Pipeline *pipeline, const StageType *type, size_t size, Vars vars)
{
    Stage *stage = stage_new(pipeline->frame, type, size, vars, pipeline->last);
    stage->pipeline = pipeline;
    stage->previous = pipeline->last;
    stage->estimate = pipeline->last->estimate;
    pipeline->last->following = stage;
    pipeline->last = stage;
    return stage;
}

static size_t narrow_next(Stage *stage)
{
    stage_forward(stage);
    return stage->n_input;
}

static const StageType NARROW = {.next = narrow_next, .one_batch = true};

void pipeline_narrow(Pipeline *pipeline, Vars needed)
{
    if (!vars_within(pipeline->last->vars, needed))
        pipeline_add(pipeline, &NARROW, sizeof(Stage), pipeline_outputs(pipeline, NO_VARS, needed));
}

void stage_adopt(Stage *stage, Pipeline *child)
{
    *(stage->last_child ? &stage->last_child->sibling : &stage->children) = child;
    stage->last_child = child;
}

static Port last_port(const Pipeline *pipeline, Var var)
{
    Port port = find_port(pipeline->last, var);
    return port ? port : &UNBOUND_COLUMN;
}

Port *pipeline_ports(const Pipeline *pipeline, Vars vars)
{
    Execution *exec = pipeline->frame->exec;
    Port *ports = ARENA_NEW(exec->arena, Port, vars.count);
    for (size_t i = 0; i < vars.count; i++)
        ports[i] = last_port(pipeline, vars.vars[i]);
    execution_charge(exec, vars.count * sizeof(Port));
    return ports;
}

static Operand constant_operand(Execution *exec, const Id *value)
{
    Operand operand = {.constant = value, .copies = ARENA_NEW(exec->arena, IdVec, 1)};
    execution_own(exec, operand.copies);
    return operand;
}

Operand pipeline_operand(const Pipeline *pipeline, Var var)
{
    const Frame *frame = pipeline->frame;
    size_t at = vars_find(frame->substituted, var);
    if (at < frame->substituted.count)
        return constant_operand(frame->exec, &frame->values[at]);
    return (Operand){.port = last_port(pipeline, var)};
}

Operand *pipeline_operands(const Pipeline *pipeline, const Var *vars, size_t count)
{
    Operand *operands = ARENA_NEW(pipeline->frame->exec->arena, Operand, count);
    for (size_t i = 0; i < count; i++)
        operands[i] = pipeline_operand(pipeline, vars[i]);
    return operands;
}

Operand pipeline_slot_operand(const Pipeline *pipeline, VarOrTerm slot)
{
    if (!slot.term)
        return pipeline_operand(pipeline, slot.var);
    Execution *exec = pipeline->frame->exec;
    Id id = execution_intern(exec, slot.term);
    return constant_operand(exec, arena_copy(exec->arena, &id, sizeof id));
}

Vars pipeline_bound_vars(const Pipeline *pipeline)
{
    const Frame *frame = pipeline->frame;
    return vars_union(frame->exec->arena, pipeline->last->vars, frame->substituted);
}

Vars pipeline_readable(const Pipeline *pipeline, Vars vars, Vars visible)
{
    Arena *arena = pipeline->frame->exec->arena;
    Vars columns = vars_intersection(arena, vars, pipeline->last->vars);
    return vars_union(arena, vars_intersection(arena, columns, visible),
                      vars_intersection(arena, vars, pipeline->frame->substituted));
}

Vars pipeline_outputs(const Pipeline *pipeline, Vars bound, Vars needed)
{
    Arena *arena = pipeline->frame->exec->arena;
    bound = vars_difference(arena, bound, pipeline->frame->substituted);
    return vars_intersection(arena, vars_union(arena, pipeline->last->vars, bound), needed);
}

/* Running. */

static uint64_t read_clock(const Stage *stage)
{
    if (!stage->exec->options.profile)
        return 0;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

static void activate(Stage *stage, void (*call)(Stage *))
{
    stage->active = true;
    if (!call)
        return;
    uint64_t started = read_clock(stage);
    call(stage);
    stage->nanoseconds += read_clock(stage) - started;
}

static void feed(Stage *stage, size_t n_rows)
{
    stage->n_input = n_rows;
    stage->limit = MAX(stage->limit, n_rows);
    activate(stage, stage->type->feed);
}

static size_t pull(Stage *stage)
{
    if (!stage->active)
        return 0;
    uint64_t started = read_clock(stage);
    size_t n_rows = stage->type->next(stage);
    stage->nanoseconds += read_clock(stage) - started;
    stage->n_rows += n_rows;
    stage->active = n_rows && !stage->type->one_batch;
    if (n_rows >= stage->limit)
        stage->limit = MIN(stage->limit * BATCH_GROWTH, stage->exec->batch_max);
    return n_rows;
}

void pipeline_start(Pipeline *pipeline, size_t n_rows)
{
    const Frame *frame = pipeline->frame;
    pipeline->floor = pipeline->seed;
    for (Stage *stage = pipeline->seed; stage; stage = stage->following) {
        stage->active = false;
        stage->limit = MIN(frame->first_batch, frame->exec->batch_max);
        if (stage->type->reset)
            stage->type->reset(stage);
        if (stage->sated)
            pipeline->floor = stage;
    }
    pipeline->current = pipeline->floor;
    feed(pipeline->seed, n_rows);
}

size_t pipeline_next(Pipeline *pipeline)
{
    Execution *exec = pipeline->frame->exec;
    Stage *stage = pipeline->current;
    uint64_t work_limit = pipeline->work_limit ? pipeline->work_limit : UINT64_MAX;
    while (stage && execution_work(exec, WORK_PER_BATCH) && exec->work <= work_limit) {
        size_t n_rows = pull(stage);
        exec->work += n_rows;
        if (n_rows && !stage->following) {
            pipeline->current = stage;
            return n_rows;
        }
        if (n_rows) {
            stage = stage->following;
            feed(stage, n_rows);
        } else if (stage != pipeline->floor && !stage->sated) {
            stage = stage->previous;
        } else {
            stage = pipeline->floor = stage->following;
            if (stage && stage->type->finish && execution_poll(exec))
                activate(stage, stage->type->finish);
        }
    }
    pipeline->current = NULL;
    return 0;
}

/* Columns. */

uint32_t *stage_reserve(Stage *stage, size_t n_rows)
{
    if (n_rows > stage->capacity) {
        idvec_reserve(&stage->buffer, n_rows * (stage->vars.count + 1));
        stage->capacity = n_rows;
    }
    return stage->buffer.ids;
}

void stage_gather(Stage *stage, const uint32_t *rows, size_t n_rows)
{
    for (size_t i = 0; i < stage->vars.count; i++) {
        if (!stage->carried[i])
            continue;
        const Id *restrict from = *stage->carried[i];
        Id *restrict to = stage_write(stage, i);
        for (size_t row = 0; row < n_rows; row++)
            to[row] = from[rows[row]];
    }
}

void stage_forward(Stage *stage)
{
    for (size_t i = 0; i < stage->vars.count; i++)
        if (stage->carried[i])
            stage->columns[i] = *stage->carried[i];
}

void stage_select(Stage *stage, const uint32_t *rows, size_t n_rows)
{
    if (n_rows == stage->n_input)
        stage_forward(stage);
    else
        stage_gather(stage, rows, n_rows);
}

void stage_relay(Stage *stage, const Port *ports)
{
    for (size_t i = 0; i < stage->vars.count; i++)
        stage->columns[i] = *ports[i];
}

const Id *operand_read(const Operand *operand, size_t n_rows)
{
    if (!operand->constant)
        return *operand->port;
    if (n_rows == 1)
        return operand->constant;
    IdVec *copies = operand->copies;
    idvec_reserve(copies, n_rows);
    for (size_t row = 0; row < n_rows; row++)
        copies->ids[row] = *operand->constant;
    return copies->ids;
}

void operands_read(const Operand *operands, size_t count, size_t n_rows, const Id **columns)
{
    for (size_t i = 0; i < count; i++)
        columns[i] = operand_read(&operands[i], n_rows);
}
