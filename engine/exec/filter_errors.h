/* Explains an empty result by a conjunct of a FILTER that raised an error on every row it saw. */
#pragma once

#include "engine/exec/bound_expr.h"

/* Adds a filter operator's expression to those that filter_errors_note() looks at. */
void filter_errors_watch(Execution *exec, const BoundExpr *bound_expr);

/* As cursor_type_error_note(). */
char *filter_errors_note(const Execution *exec);
