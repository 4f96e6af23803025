/* The named graphs in which the pattern of a GRAPH ?g may have a solution, from the index across
 * graphs (graph_index.h).
 *
 * Some terms of a solution must be mentioned by its graph: the constants of the triple patterns
 * that every solution matches, and the values of their variables. The candidates are the graphs of
 * the rarest of those. This holds under reasoning too, since a graph's closure has no terms but the
 * graph's own and the constants of the rules, which count as mentioned everywhere. Where
 * rewritten rules compute terms that is not so, and the index is not used.
 *
 * Example: for `GRAPH ?g { ?x :name ?n OPTIONAL { ?x :age ?a } }` and a row with ?x = :ann, the
 * candidates are the graphs that mention :ann, or those that mention :name if they are fewer. */
#pragma once

#include "engine/exec/logical_op.h"
#include "engine/store/graph_index.h"

/* The index, or NULL if it does not pay yet. `n_rows` would otherwise visit every graph. */
const GraphIndex *graph_candidates_index(Execution *exec, size_t n_rows);

/* The graphs whose closure may have the term. */
GraphList graph_candidates_of_term(const Execution *exec, const GraphIndex *index, Id term);

/* The candidates by the constants of `pattern` alone. */
GraphList graph_candidates_of_pattern(Execution *exec, const GraphIndex *index,
                                      const LogicalOp *pattern);

/* The variables whose values the graph of a solution must mention. */
VarSet graph_candidates_keys(Execution *exec, const LogicalOp *pattern);
