/* Vectorised, pipelined execution. A physical plan is a pipeline: a list of operators, each of
 * which consumes the batches of the one before. One loop drives them all, so a long pipeline
 * needs no deep stack, and the overhead is O(1) for each batch and operator. An operator may own
 * child pipelines, which it restarts on rows of its choice.
 *
 * A batch has a column of ids for each variable that a later operator reads. Batches start small
 * and grow, so that a query that stops early does little work.
 *
 * Example: `?x :p ?y FILTER(?y > 1)` with LIMIT 5 is seed -> index join -> filter -> slice. The
 * loop pushes each batch as far down the list as it goes, then backs up to the nearest operator
 * that has more output. Once the slice is done, nothing before it runs again. */
#pragma once

#include "engine/exec/logical_op.h"

typedef struct Pipeline Pipeline;
typedef struct Operator Operator;

/* The active graph and the correlated bindings. Its owner changes it only between runs. */
typedef struct {
    Execution *exec;
    const Graph *graph;
    VarSet substituted; /* The variables that an EXISTS has replaced by constants. */
    Id *values;         /* The value of each substituted variable. */
    size_t first_batch; /* The batch size at the start of a run. */
} EvalContext;

/* A reference to one column of an operator. It always leads to the current batch. */
typedef const Id *const *ColumnRef;

/* A column in which every row is unbound. */
extern const Id *const UNBOUND_COLUMN;

/* The values of a variable for the rows that an operator is fed. */
typedef struct {
    ColumnRef ref;
    const Id *constant; /* If not NULL, the value in every row; `ref` is then unused. */
    IdVec *copies;      /* The constant, broadcast to a column. */
} Operand;

/* Only `next` must be set. An operator with no name is left out of cursor_explain(). */
typedef struct {
    const char *name;
    void (*reset)(Operator *oper);  /* A run starts. */
    void (*feed)(Operator *oper);   /* An input batch of `n_input` rows has arrived. */
    void (*finish)(Operator *oper); /* The input has ended. */
    /* Sets the columns to the next output batch and returns its size; 0 if it needs input. */
    size_t (*next)(Operator *oper);
    /* Estimates the output rows for each input row, once the input's columns are set. False if
     * it has no cheap estimate. */
    bool (*fan_out)(Operator *oper, size_t n_rows, uint32_t *counts);
    bool one_batch; /* `next` is called only once for each input batch. */
    /* It holds no row back, and the output for each input row is independent of the other rows and
     * follows that for the row before. */
    bool keeps_order;
} OperatorType;

/* A physical operator. Each kind has this as its first member, `base`. */
struct Operator {
    const OperatorType *type;
    Execution *exec;
    EvalContext *context;
    Pipeline *pipeline;
    Operator *prev, *next;

    VarSet vars;
    const Id **columns; /* For each of `vars`. */
    ColumnRef *carried; /* For each of `vars`: its column in the input, or NULL. */
    size_t n_input;
    size_t limit;    /* The target size of an output batch. */
    bool active;     /* It may have output left. */
    bool done;       /* It needs no more input, as after a LIMIT. */
    size_t capacity; /* The rows that `buffer` has room for. */
    IdVec buffer;    /* A selection vector, then the operator's own columns. */

    /* For cursor_explain(). */
    const LogicalOp *node;
    const LogicalExpr *logical_expr;
    Pipeline *children, *last_child;
    double estimate;
    uint64_t n_rows;
    uint64_t nanoseconds;
};

struct Pipeline {
    EvalContext *context;
    const char *role; /* Its label in cursor_explain(), or NULL. */
    Pipeline *sibling;
    bool is_unit;            /* Each run starts on one row, with no variables. */
    bool ignores_duplicates; /* The part that is being planned has set semantics. */
    VarSet correlated;       /* The substituted variables that change from run to run. */
    uint64_t work_limit;     /* If not 0, a run is abandoned when Execution.work passes it. */
    Operator *seed;          /* The first operator, which gives the rows that a run starts on. */
    Operator *last;
    Operator *current;
    Operator *first_live; /* The operators before this one have ended. */
};

/* A pipeline that starts on one row with no variables. */
Pipeline *pipeline_new(EvalContext *context, const char *role);

/* The build side of a hash join in `pipeline`. It starts on rows with `keys`, or if there are
 * none, on one empty row. It reads no substituted variable but those in `mentioned`. */
Pipeline *pipeline_new_build_side(const Pipeline *pipeline, VarSet keys, VarSet mentioned);

/* A pipeline that starts on rows with `vars`. If `owner` is not NULL, the pipeline is its child,
 * and the seed carries the columns of the owner's input. */
Pipeline *pipeline_new_seeded(EvalContext *context, const char *role, VarSet vars, Operator *owner);

/* Starts a run, dropping what is left of the last. The seed's columns must be set. */
void pipeline_start(Pipeline *pipeline, size_t n_rows);

/* The size of the next batch, which is the last operator's; 0 at the end, and on a failure. */
size_t pipeline_next(Pipeline *pipeline);

/* References to the last operator's columns for `vars`. */
ColumnRef *pipeline_column_refs(const Pipeline *pipeline, VarSet vars);

/* What the next operator to be added will read for a variable. */
Operand pipeline_operand(const Pipeline *pipeline, Var var);
Operand *pipeline_operands(const Pipeline *pipeline, const Var *vars, size_t count);
Operand pipeline_term_operand(const Pipeline *pipeline, VarOrTerm slot);

/* Whether the variable has a value after the last operator, at least in some rows. */
bool pipeline_binds(const Pipeline *pipeline, Var var);

/* The variables of the last operator, and those that are substituted. */
VarSet pipeline_bound_vars(const Pipeline *pipeline);

/* Those of `vars` that are substituted, or are columns and in `visible`. */
VarSet pipeline_readable(const Pipeline *pipeline, VarSet vars, VarSet visible);

/* The variables that the next operator should give, if it binds `bound` and `needed` are read
 * later.
 */
VarSet pipeline_outputs(const Pipeline *pipeline, VarSet bound, VarSet needed);

/* Appends a zeroed operator of `size` bytes, which gives `vars`. */
void *pipeline_add(Pipeline *pipeline, const OperatorType *type, size_t size, VarSet vars);

/* Drops the columns that are not in `needed`. */
void pipeline_narrow(Pipeline *pipeline, VarSet needed);

/* Lists `child` under the operator in cursor_explain(). */
void operator_add_child(Operator *oper, Pipeline *child);

/* Makes room for `n_rows` in the operator's own columns, whose contents it may lose. Returns a
 * spare column, for use as a selection vector. */
uint32_t *operator_reserve(Operator *oper, size_t n_rows);

/* Makes column `i` the operator's own, to be written. */
static inline Id *operator_write(Operator *oper, size_t i)
{
    Id *column = oper->buffer.ids + (i + 1) * oper->capacity;
    oper->columns[i] = column;
    return column;
}

/* Sets the carried columns to these rows of the input, or to all of it. */
void operator_gather(Operator *oper, const uint32_t *rows, size_t n_rows);
void operator_forward(Operator *oper);

/* Like operator_gather(), for ascending rows: if they are all of the input, it copies nothing. */
void operator_select(Operator *oper, const uint32_t *rows, size_t n_rows);

/* Sets all columns to those at `refs`. */
void operator_take_columns(Operator *oper, const ColumnRef *refs);

static inline bool operand_is_unbound(const Operand *operand)
{
    return !operand->constant && operand->ref == &UNBOUND_COLUMN;
}

const Id *operand_read(const Operand *operand, size_t n_rows);
void operands_read(const Operand *operands, size_t count, size_t n_rows, const Id **columns);
