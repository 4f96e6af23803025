/* Data-flow analysis of literal constants: whether one may reach a pattern through a variable. It
 * is one walk of the query, and errs towards yes.
 *
 * Example: in `VALUES ?n { 1.50 } ?x :price ?n`, the store would match 1.50 in its own way. */
#pragma once

#include "engine/algebra/query.h"

/* For the constants of VALUES and BIND that pass `is_special`. */
bool constant_reaches_pattern(Query *query, bool (*is_special)(const char *term, const void *data),
                              const void *data);
