/* Finds and describes the call at which an expression raised a type error. */
#pragma once

#include "engine/expr/handles.h"

typedef struct {
    const Expr *expr;      /* NULL if there is no type error. */
    bool lacks_truth;      /* `expr` has a value, but no effective boolean value. */
    const char **operands; /* The terms of its arguments; with `lacks_truth`, its own value. */
} TypeError;

/* Evaluates one row again. Finds nothing if the row's effective boolean value is no error, or if
 * only unbound variables or a division by zero cause it. The result lives with the evaluator. */
TypeError program_find_type_error(Program *program, const Id *const *columns, size_t row);

/* The call, its operands' datatypes, and a cast that would give it a value if there is one. Free
 * with g_free(). */
char *type_error_describe(const TypeError *error, const Query *query);
