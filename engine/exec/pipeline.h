/* A plan is a pipeline: a list of stages, each of which turns the batches of the one before into
 * its own. One loop drives them all, so a long pipeline needs no deep stack. A stage may own other
 * pipelines, which it starts again and again on rows of its choice.
 *
 * A batch is a column of ids for each variable that a later stage reads. Batches start small and
 * grow, so that a query that stops early does little work. */
#pragma once

#include "engine/exec/node.h"

typedef struct Pipeline Pipeline;
typedef struct Stage Stage;

/* What a pattern is evaluated in. Whoever owns a frame changes it only between runs. */
typedef struct {
    Execution *exec;
    const Graph *graph;
    Vars substituted; /* By EXISTS. These are constants, and never columns. */
    Id *values;       /* One for each of them. */
    size_t first_batch;
} Frame;

/* Where a stage keeps one column of its current batch. */
typedef const Id *const *Port;

/* The port of a column in which every row is unbound. */
extern const Id *const UNBOUND_COLUMN;

/* The values of a variable for the rows that a stage is fed. */
typedef struct {
    Port port;
    const Id *constant; /* Or NULL. It stands in for the port. */
    IdVec *copies;
} Operand;

/* Only `next` must be set. A stage with no name is left out of cursor_explain(). */
typedef struct {
    const char *name;
    void (*reset)(Stage *stage);  /* A run starts. */
    void (*feed)(Stage *stage);   /* `n_input` rows have come. */
    void (*finish)(Stage *stage); /* No more will come. */
    /* Sets the columns to the next rows that follow from these calls, and returns how many. */
    size_t (*next)(Stage *stage);
    /* Once the input's columns are set: writes about how many rows each of them would give. False
     * if there is no quick way to tell. */
    bool (*fan_out)(Stage *stage, size_t n_rows, uint32_t *counts);
    bool one_batch; /* `next` is called just once for each batch that comes. */
} StageType;

/* The first member of each kind of stage. */
struct Stage {
    const StageType *type;
    Execution *exec;
    Frame *frame;
    Pipeline *pipeline;
    Stage *previous, *following;

    Vars vars;
    const Id **columns; /* For each of `vars`. */
    Port *carried;      /* For each of `vars`: its column in the input, or NULL. */
    size_t n_input;
    size_t limit; /* The size of batch to aim at. */
    bool active;  /* It may have rows to give. */
    bool sated;   /* It wants no more input. */
    size_t capacity;
    IdVec buffer;

    /* For cursor_explain(). */
    const Node *node;
    const Clause *clause;
    Pipeline *children, *last_child;
    double estimate;
    uint64_t n_rows;
    uint64_t nanoseconds;
};

struct Pipeline {
    Frame *frame;
    const char *role; /* What it is to the stage that owns it. */
    Pipeline *sibling;
    bool is_unit;         /* Each run starts on one row, with no variables. */
    bool ignores_repeats; /* In the part that is being planned, a row may stand for its repeats. */
    Vars varying;        /* The substituted variables for whose values it is run again and again. */
    uint64_t work_limit; /* If not 0, a run is given up when Execution.work passes it. */
    Stage *seed;         /* The first stage, which gives the rows that a run starts on. */
    Stage *last;
    Stage *current;
    Stage *floor; /* The stages before this one have ended. */
};

/* A pipeline that starts on one row with no variables. */
Pipeline *pipeline_new(Frame *frame, const char *role);

/* One that `pipeline` runs by itself, in its frame: on rows with `keys`, or if there are none, on
 * one empty row. It reads no substituted variable but those in `mentioned`. */
Pipeline *pipeline_new_table(const Pipeline *pipeline, Vars keys, Vars mentioned);

/* One that starts on rows with `vars`. Its seed carries those that `owner`, if that is not NULL, is
 * fed. */
Pipeline *pipeline_new_seeded(Frame *frame, const char *role, Vars vars, Stage *owner);

/* Starts a run, dropping what is left of the last. The seed's columns must be set. */
void pipeline_start(Pipeline *pipeline, size_t n_rows);

/* The size of the next batch, which is the last stage's; 0 at the end, and on a failure. */
size_t pipeline_next(Pipeline *pipeline);

/* The last stage's ports for `vars`. */
Port *pipeline_ports(const Pipeline *pipeline, Vars vars);

/* What the next stage to be added will read for a variable. */
Operand pipeline_operand(const Pipeline *pipeline, Var var);
Operand *pipeline_operands(const Pipeline *pipeline, const Var *vars, size_t count);
Operand pipeline_slot_operand(const Pipeline *pipeline, VarOrTerm slot);

/* The variables of the last stage, and those that are substituted. */
Vars pipeline_bound_vars(const Pipeline *pipeline);

/* Those of `vars` that are substituted, or are columns and in `visible`. */
Vars pipeline_readable(const Pipeline *pipeline, Vars vars, Vars visible);

/* The variables that the next stage should give, if it binds `bound` and `needed` are read later.
 */
Vars pipeline_outputs(const Pipeline *pipeline, Vars bound, Vars needed);

/* Appends a zeroed stage of `size` bytes, which gives `vars`. */
void *pipeline_add(Pipeline *pipeline, const StageType *type, size_t size, Vars vars);

/* Drops the columns that are not in `needed`. */
void pipeline_narrow(Pipeline *pipeline, Vars needed);

/* Lists `child` under the stage in cursor_explain(). */
void stage_adopt(Stage *stage, Pipeline *child);

/* Makes room for `n_rows` in the stage's own columns, whose contents it may lose. Returns a spare
 * column, for numbers of rows. */
uint32_t *stage_reserve(Stage *stage, size_t n_rows);

/* Makes column `i` the stage's own, to be written. */
static inline Id *stage_write(Stage *stage, size_t i)
{
    Id *column = stage->buffer.ids + (i + 1) * stage->capacity;
    stage->columns[i] = column;
    return column;
}

/* Sets the carried columns to these rows of the input, or to all of it. */
void stage_gather(Stage *stage, const uint32_t *rows, size_t n_rows);
void stage_forward(Stage *stage);

/* Like stage_gather(), for ascending rows: if they are all of the input, it copies nothing. */
void stage_select(Stage *stage, const uint32_t *rows, size_t n_rows);

/* Sets all columns to those at `ports`. */
void stage_relay(Stage *stage, const Port *ports);

static inline bool operand_is_unbound(const Operand *operand)
{
    return !operand->constant && operand->port == &UNBOUND_COLUMN;
}

const Id *operand_read(const Operand *operand, size_t n_rows);
void operands_read(const Operand *operands, size_t count, size_t n_rows, const Id **columns);
