/* Query decomposition: cuts a query into the largest fragments that the store can evaluate, and a
 * residual query that joins them here.
 *
 * It goes down the algebra. A subtree that needs no bindings from outside is tried whole. In a
 * join, each connected set of patterns is tried, then the patterns that the store can run, then
 * each alone. A pattern that it cannot run goes in rounds. Each level lowers a pattern a constant
 * number of times.
 *
 * Example: for a store without recursive paths and OPTIONAL,
 *
 *     ?x a :Part ; :mass ?m ; :in+ :car OPTIONAL { ?x :name ?n }
 *
 * becomes `?x :in+ :car` in rounds, then `?x a :Part ; :mass ?m` and `?x :name ?n` as bind
 * joins. */
#pragma once

#include "reasoner/remote/fragment.h"

/* Makes `query` the residual, and appends each Fragment to `fragments`, in the order of evaluation.
 * With `iterates_all`, the store gets no more than triple patterns. The arena owns the fragments.
 * RHO_ERROR_UNSUPPORTED leaves the query fit only to be freed. */
bool decompose(Query *query, Traffic *traffic, bool iterates_all, Arena *arena,
               GPtrArray *fragments, GError **error);
