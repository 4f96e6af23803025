/* A child pipeline that an operator runs on its own input rows, and whose output it passes on. */
#pragma once

#include "engine/exec/pipeline.h"

typedef struct {
    Pipeline *pipeline;
    ColumnRef *refs; /* For the owner's variables. Resolved on first use, after planning. */
} Subplan;

/* Makes the subplan's next batch the owner's, and returns its size. */
static inline size_t subplan_next(Subplan *subplan, Operator *owner)
{
    size_t n_rows = pipeline_next(subplan->pipeline);
    if (!n_rows)
        return 0;
    if (!subplan->refs)
        subplan->refs = pipeline_column_refs(subplan->pipeline, owner->vars);
    operator_take_columns(owner, subplan->refs);
    return n_rows;
}

static inline void subplan_start_on_all(const Subplan *subplan, const Operator *owner)
{
    operator_forward(subplan->pipeline->seed);
    pipeline_start(subplan->pipeline, owner->n_input);
}
