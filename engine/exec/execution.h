/* The state that the planner and the operators of one query share.
 *
 * Every failure, in planning too, is recorded in the budget. Work then stops early, and its
 * partial output is never returned: the cursor checks the budget before it hands out rows. */
#pragma once

#include "engine/algebra/scope.h"
#include "engine/base/tuple_table.h"
#include "engine/exec/options.h"
#include "engine/expr/evaluate.h"
#include "engine/path/matcher.h"

enum {
    FIRST_BATCH = 16,
    BATCH_MAX = 1024,
    PLAN_MAX_BYTES = 1 << 30 /* A plan grows with its operators times their columns. */
};

typedef struct {
    Arena *arena; /* Holds the plan, and frees what its operators own. */
    const Query *query;
    const Dataset *dataset;
    ExecOptions options;
    Budget *budget;
    Dict *terms;
    MatchContext matching;
    Evaluator *evaluator;    /* Made on first use. */
    GHashTable *subpatterns; /* From an EXISTS to its node. Made on first use. */
    const Id **view;         /* By variable: the columns that the running expression reads. */
    double *ndv;             /* By variable: the estimated number of distinct values (NDV). */

    struct GraphIndexCache *graph_index; /* See graph_candidates.h. Set on first use. */
    struct WatchedFilter *filters;       /* See filter_errors.h. */

    Var next_var;      /* For the planner's own columns, which follow the query's variables. */
    size_t plan_bytes; /* The memory of the plan, charged to the budget. */
    size_t n_columns;  /* The number of columns of all operators. */
    size_t batch_max;  /* The batch size; falls from BATCH_MAX as `n_columns` grows. */
    uint64_t work;     /* Rows handled, roughly. */
    uint64_t next_poll;
    Id n_underived; /* No term up to this id has a type derived from xsd:string. */
    /* Batches do not start small, since each costs a request and no LIMIT can end the query. */
    bool has_full_batches;
    bool failed;
} Execution;

void execution_init(Execution *exec, const Query *query, const Dataset *dataset,
                    const ExecOptions *options, Budget *budget);
void execution_clear(Execution *exec);

Evaluator *execution_evaluator(Execution *exec);
Id execution_intern(Execution *exec, const char *term);

/* Makes `vec` count against the budget, and frees it with the plan. */
void execution_own(Execution *exec, IdVec *vec);

/* Initialises `table` with the budget, and frees it with the plan. */
void execution_own_table(Execution *exec, TupleTable *table, size_t width);

/* Counts memory that the plan keeps, and the columns of a new operator. */
void execution_charge(Execution *exec, size_t bytes);
void execution_add_columns(Execution *exec, size_t count);

/* Takes `error`. */
void execution_fail(Execution *exec, GError *error);

/* Whether the work may go on. */
bool execution_poll(Execution *exec);

/* Counts some work, and polls now and then. */
static inline bool execution_work(Execution *exec, size_t amount)
{
    exec->work += amount;
    return exec->work < exec->next_poll || execution_poll(exec);
}
