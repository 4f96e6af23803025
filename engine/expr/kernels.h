/* Vectorised evaluation of the parts of an expression that work on scalars (scalar.h). */
#pragma once

#include "engine/expr/program.h"

/* Gives a kernel to each node that can have one, and lists them in `program->vectorised`. */
void kernels_choose(Program *program);

/* Computes those nodes' `scalars` for up to CHUNK_ROWS rows, from `program->first_row` on. */
void kernels_run(Program *program, size_t count);

/* The effective boolean value, as a boolean, an error or OTHER_SCALAR. */
static inline Scalar scalar_truth(Scalar scalar)
{
    ScalarKind kind = scalar_kind(scalar);
    if (G_LIKELY(kind == SCALAR_BOOLEAN) || kind == SCALAR_ERROR)
        return scalar;
    if (kind == SCALAR_STRING)
        return scalar_of_boolean(scalar_length(scalar) > 0);
    if (kind < SCALAR_INTEGER)
        return OTHER_SCALAR;
    double real = scalar_to_double(scalar);
    return scalar_of_boolean(real < 0 || real > 0);
}
