#include "engine/exec/pipeline.h"

#include <time.h>

enum {
    BATCH_GROWTH = 4,
    WORK_PER_BATCH = 8
};

static const Id UNBOUND_IDS[BATCH_MAX];
const Id *const UNBOUND_COLUMN = UNBOUND_IDS;

/* Building. */

static ColumnRef find_column(const Operator *oper, Var var)
{
    size_t at = oper ? varset_find(&oper->vars, var) : 0;
    return oper && at < oper->vars.count ? &oper->columns[at] : NULL;
}

static Operator *operator_new(EvalContext *context, const OperatorType *type, size_t size,
                              VarSet vars, const Operator *input)
{
    Execution *exec = context->exec;
    Operator *oper = arena_alloc(exec->arena, size);
    oper->type = type;
    oper->exec = exec;
    oper->context = context;
    oper->vars = vars;
    oper->columns = ARENA_NEW(exec->arena, const Id *, vars.count);
    oper->carried = ARENA_NEW(exec->arena, ColumnRef, vars.count);
    for (size_t i = 0; i < vars.count; i++) {
        oper->columns[i] = UNBOUND_COLUMN;
        oper->carried[i] = find_column(input, vars.vars[i]);
    }
    execution_own(exec, &oper->buffer);
    execution_add_columns(exec, vars.count + 1);
    execution_charge(exec, size + vars.count * (2 * sizeof(ColumnRef) + sizeof(Var)));
    execution_work(exec, vars.count);
    return oper;
}

static size_t seed_next(Operator *oper)
{
    return oper->n_input;
}

static const OperatorType SEED = {.next = seed_next, .one_batch = true};

Pipeline *pipeline_new_seeded(EvalContext *context, const char *role, VarSet vars, Operator *owner)
{
    Pipeline *pipeline = ARENA_NEW(context->exec->arena, Pipeline, 1);
    pipeline->context = context;
    pipeline->role = role;

    pipeline->seed =
        operator_new(context, &SEED, sizeof(Operator), vars, owner ? owner->prev : NULL);
    pipeline->seed->estimate = 1;
    pipeline->last = pipeline->seed;
    if (!owner)
        return pipeline;
    pipeline->seed->estimate = owner->prev->estimate;
    pipeline->ignores_duplicates = owner->pipeline->ignores_duplicates;
    pipeline->correlated = owner->pipeline->correlated;
    operator_add_child(owner, pipeline);
    return pipeline;
}

Pipeline *pipeline_new(EvalContext *context, const char *role)
{
    Pipeline *pipeline = pipeline_new_seeded(context, role, NO_VARS, NULL);
    pipeline->is_unit = true;
    return pipeline;
}

Pipeline *pipeline_new_build_side(const Pipeline *pipeline, VarSet keys, VarSet mentioned)
{
    Pipeline *build = pipeline_new_seeded(pipeline->context, NULL, keys, NULL);
    build->is_unit = !keys.count;
    build->seed->estimate = keys.count ? pipeline->last->estimate : 1;
    build->ignores_duplicates = pipeline->ignores_duplicates;
    build->correlated =
        varset_intersection(pipeline->context->exec->arena, pipeline->correlated, mentioned);
    return build;
}

void *pipeline_add(Pipeline *pipeline, const OperatorType *type, size_t size, VarSet vars)
{
    Operator *oper = operator_new(pipeline->context, type, size, vars, pipeline->last);
    oper->pipeline = pipeline;
    oper->prev = pipeline->last;
    oper->estimate = pipeline->last->estimate;
    pipeline->last->next = oper;
    pipeline->last = oper;
    return oper;
}

static size_t narrow_next(Operator *oper)
{
    operator_forward(oper);
    return oper->n_input;
}

static const OperatorType NARROW = {.next = narrow_next, .one_batch = true, .keeps_order = true};

void pipeline_narrow(Pipeline *pipeline, VarSet needed)
{
    if (!varset_is_subset(pipeline->last->vars, needed))
        pipeline_add(pipeline, &NARROW, sizeof(Operator),
                     pipeline_outputs(pipeline, NO_VARS, needed));
}

void operator_add_child(Operator *oper, Pipeline *child)
{
    *(oper->last_child ? &oper->last_child->sibling : &oper->children) = child;
    oper->last_child = child;
}

static ColumnRef last_column(const Pipeline *pipeline, Var var)
{
    ColumnRef ref = find_column(pipeline->last, var);
    return ref ? ref : &UNBOUND_COLUMN;
}

ColumnRef *pipeline_column_refs(const Pipeline *pipeline, VarSet vars)
{
    Execution *exec = pipeline->context->exec;
    ColumnRef *refs = ARENA_NEW(exec->arena, ColumnRef, vars.count);
    for (size_t i = 0; i < vars.count; i++)
        refs[i] = last_column(pipeline, vars.vars[i]);
    execution_charge(exec, vars.count * sizeof(ColumnRef));
    return refs;
}

static Operand constant_operand(Execution *exec, const Id *value)
{
    Operand operand = {.constant = value, .copies = ARENA_NEW(exec->arena, IdVec, 1)};
    execution_own(exec, operand.copies);
    return operand;
}

Operand pipeline_operand(const Pipeline *pipeline, Var var)
{
    const EvalContext *context = pipeline->context;
    size_t at = varset_find(&context->substituted, var);
    if (at < context->substituted.count)
        return constant_operand(context->exec, &context->values[at]);
    return (Operand){.ref = last_column(pipeline, var)};
}

Operand *pipeline_operands(const Pipeline *pipeline, const Var *vars, size_t count)
{
    Operand *operands = ARENA_NEW(pipeline->context->exec->arena, Operand, count);
    for (size_t i = 0; i < count; i++)
        operands[i] = pipeline_operand(pipeline, vars[i]);
    return operands;
}

Operand pipeline_term_operand(const Pipeline *pipeline, VarOrTerm slot)
{
    if (!slot.term)
        return pipeline_operand(pipeline, slot.var);
    Execution *exec = pipeline->context->exec;
    Id id = execution_intern(exec, slot.term);
    return constant_operand(exec, arena_copy(exec->arena, &id, sizeof id));
}

bool pipeline_binds(const Pipeline *pipeline, Var var)
{
    return varset_has(&pipeline->last->vars, var) ||
           varset_has(&pipeline->context->substituted, var);
}

VarSet pipeline_bound_vars(const Pipeline *pipeline)
{
    const EvalContext *context = pipeline->context;
    return varset_union(context->exec->arena, pipeline->last->vars, context->substituted);
}

VarSet pipeline_readable(const Pipeline *pipeline, VarSet vars, VarSet visible)
{
    Arena *arena = pipeline->context->exec->arena;
    VarSet columns = varset_intersection(arena, vars, pipeline->last->vars);
    return varset_union(arena, varset_intersection(arena, columns, visible),
                        varset_intersection(arena, vars, pipeline->context->substituted));
}

VarSet pipeline_outputs(const Pipeline *pipeline, VarSet bound, VarSet needed)
{
    Arena *arena = pipeline->context->exec->arena;
    bound = varset_difference(arena, bound, pipeline->context->substituted);
    return varset_intersection(arena, varset_union(arena, pipeline->last->vars, bound), needed);
}

/* Running. */

static uint64_t read_clock(const Operator *oper)
{
    if (!oper->exec->options.profile)
        return 0;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

static void activate(Operator *oper, void (*call)(Operator *))
{
    oper->active = true;
    if (!call)
        return;
    uint64_t started = read_clock(oper);
    call(oper);
    oper->nanoseconds += read_clock(oper) - started;
}

static void feed(Operator *oper, size_t n_rows)
{
    oper->n_input = n_rows;
    oper->limit = MAX(oper->limit, n_rows);
    activate(oper, oper->type->feed);
}

static size_t pull(Operator *oper)
{
    if (!oper->active)
        return 0;
    uint64_t started = read_clock(oper);
    size_t n_rows = oper->type->next(oper);
    oper->nanoseconds += read_clock(oper) - started;
    oper->n_rows += n_rows;
    oper->active = n_rows && !oper->type->one_batch;
    if (n_rows >= oper->limit)
        oper->limit = MIN(oper->limit * BATCH_GROWTH, oper->exec->batch_max);
    return n_rows;
}

void pipeline_start(Pipeline *pipeline, size_t n_rows)
{
    const EvalContext *context = pipeline->context;
    pipeline->first_live = pipeline->seed;
    for (Operator *oper = pipeline->seed; oper; oper = oper->next) {
        oper->active = false;
        oper->limit = context->exec->has_full_batches
                          ? context->exec->batch_max
                          : MIN(context->first_batch, context->exec->batch_max);
        if (oper->type->reset)
            oper->type->reset(oper);
        if (oper->done)
            pipeline->first_live = oper;
    }
    pipeline->current = pipeline->first_live;
    feed(pipeline->seed, n_rows);
}

size_t pipeline_next(Pipeline *pipeline)
{
    Execution *exec = pipeline->context->exec;
    Operator *oper = pipeline->current;
    uint64_t work_limit = pipeline->work_limit ? pipeline->work_limit : UINT64_MAX;
    while (oper && execution_work(exec, WORK_PER_BATCH) && exec->work <= work_limit) {
        size_t n_rows = pull(oper);
        exec->work += n_rows;
        if (n_rows && !oper->next) {
            pipeline->current = oper;
            return n_rows;
        }
        if (n_rows) {
            oper = oper->next;
            feed(oper, n_rows);
        } else if (oper != pipeline->first_live && !oper->done) {
            oper = oper->prev;
        } else {
            oper = pipeline->first_live = oper->next;
            if (oper && oper->type->finish && execution_poll(exec))
                activate(oper, oper->type->finish);
        }
    }
    pipeline->current = NULL;
    return 0;
}

/* Columns. */

uint32_t *operator_reserve(Operator *oper, size_t n_rows)
{
    if (n_rows > oper->capacity) {
        idvec_reserve(&oper->buffer, n_rows * (oper->vars.count + 1));
        oper->capacity = n_rows;
    }
    return oper->buffer.ids;
}

void operator_gather(Operator *oper, const uint32_t *rows, size_t n_rows)
{
    for (size_t i = 0; i < oper->vars.count; i++) {
        if (!oper->carried[i])
            continue;
        const Id *restrict from = *oper->carried[i];
        Id *restrict to = operator_write(oper, i);
        for (size_t row = 0; row < n_rows; row++)
            to[row] = from[rows[row]];
    }
}

void operator_forward(Operator *oper)
{
    for (size_t i = 0; i < oper->vars.count; i++)
        if (oper->carried[i])
            oper->columns[i] = *oper->carried[i];
}

void operator_select(Operator *oper, const uint32_t *rows, size_t n_rows)
{
    if (n_rows == oper->n_input)
        operator_forward(oper);
    else
        operator_gather(oper, rows, n_rows);
}

void operator_take_columns(Operator *oper, const ColumnRef *refs)
{
    for (size_t i = 0; i < oper->vars.count; i++)
        oper->columns[i] = *refs[i];
}

const Id *operand_read(const Operand *operand, size_t n_rows)
{
    if (!operand->constant)
        return *operand->ref;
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
