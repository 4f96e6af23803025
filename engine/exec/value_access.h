/* An optimiser pass that tells a triple pattern what the operators above it need of its object's
 * value, so that it can be estimated and read as a slice of a value index (value_scan.h). The
 * filter and the sort stay where they are.
 *
 *     Filter(?c >= 100, Join({?o :price ?c}, B))    the pattern gets the range [100, ...)
 *     Order(?c, top 10, Join({?o :price ?c}, B))    the pattern becomes a cheap start for the join
 */
#pragma once

#include "engine/exec/passes/passes.h"
#include "engine/expr/value_range.h"

struct ValueAccess {
    size_t n_ranges;
    const ValueRange *ranges; /* Every solution that is kept has its object in all of them. */
    bool leads_sort;          /* The object is the first key of a top-k sort. */
};

Pass mark_value_accesses;

/* Whether it is `?s :p ?o` with two different variables. */
bool has_value_index_shape(const LogicalOp *node);

/* The factor by which the pattern's access lowers its estimate, beyond the fixed selectivity of
 * each conjunct. It samples the objects. The node's matcher must have its graph. */
double value_access_selectivity(Execution *exec, const LogicalOp *pattern, double per_conjunct);
