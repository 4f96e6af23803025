/* Turns a filter's equalities into equi-joins, so that two inputs with no shared variable cost
 * O(left + right + output) and not their cross product.
 *
 * A term that equals only itself gets an index join, as if the two variables were one. Typed
 * literals and the values of expressions get a hash join on a key of their value. The filter is
 * still tested afterwards.
 *
 * Example: in `?x :age ?a . ?y :age ?b FILTER(?a = ?b)`, the value "old" of ?a is looked up as ?b,
 * while the value 7 probes a hash table, where it also finds 07 and 7.0. */
#pragma once

#include "engine/exec/pipeline.h"

enum {
    EQUALITIES_MAX = 16
};

typedef struct {
    size_t count;
    Equation *items;
    size_t n_pairs;
    VarSet *pairs; /* Pairs of variables that join ordering may treat as one. */
} Equalities;

/* The equalities of `filter`, which may be NULL. Where only an equality of expressions connects
 * some inputs of `*join` to the rest, it replaces `*join` by one in which those are a single
 * input. */
Equalities equijoin_find(const Pipeline *pipeline, const LogicalOp *filter, LogicalOp **join);

/* Turns `?a = ?b` into a lookup, where ?a has a value and `input` is about to bind ?b. */
void equijoin_bind_key(Pipeline *pipeline, const Equation *equality, const LogicalOp *input,
                       VarSet visible);

/* Whether side `known` can be read now, and only the other would link the rows to `input`. */
bool equijoin_applies(const Pipeline *pipeline, const Equation *equality, size_t known,
                      const LogicalOp *input, VarSet visible);

/* Joins with those solutions of such an input for which the equality may hold. No later input may
 * bind a variable of the equality, and this one must not bind any of side `known`. */
void equijoin_plan(Pipeline *pipeline, const Equation *equality, size_t known, LogicalOp *input,
                   VarSet visible, VarSet needed);
