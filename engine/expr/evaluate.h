/* Evaluates expressions on rows of ids. `columns[var][row]` is the value of a variable; where
 * `columns[var]` is NULL it is unbound. One evaluator serves one query on one thread. */
#pragma once

#include "engine/expr/typed_column.h"

/* New terms go into `terms`. A limit that an expression passes fails `budget`. */
Evaluator *evaluator_new(const Query *query, Dict *terms, Budget *budget);
void evaluator_free(Evaluator *evaluator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Evaluator, evaluator_free)

/* The evaluator owns the result. It refuses an unknown function by name. `exists` may be NULL if
 * the expression has no EXISTS. */
Program *evaluator_compile(Evaluator *evaluator, const Expr *expr, ExistsFunc exists, void *data,
                           GError **error);

/* Writes the rows whose effective boolean value is true to `kept`, and returns how many. */
size_t program_filter(Program *program, const Id *const *columns, size_t n_rows, uint32_t *kept);

/* Whether program_filter() has met a row that was true or false, and not an error. */
bool program_has_decided(const Program *program);

/* Writes each row's value, NO_ID for an error, to `values`. */
void program_evaluate(Program *program, const Id *const *columns, size_t n_rows, Id *values);

/* The rows' values, without interning the computed ones. With `values_only`, a row may stand for
 * another term of the same value. Valid until the program runs again, or `columns` change. */
TypedColumn program_evaluate_typed(Program *program, const Id *const *columns, size_t n_rows,
                                   bool values_only);

/* Whether two evaluations on one row can differ: RAND, UUID, STRUUID, BNODE. */
bool expr_is_volatile(const Expr *expr);

/* Whether it can be computed on scalars throughout, at a few instructions for each node. */
bool expr_has_kernels(const Expr *expr);
