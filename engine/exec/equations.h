/* Joins by a filter's equations, as in `?x :age ?a . ?y :age ?b FILTER(?a = ?b)`.
 *
 * A term that equals only itself is looked up, as if the two variables were one. Typed literals,
 * and the values of expressions, are hashed. The filter is tested afterwards in any case. */
#pragma once

#include "engine/exec/pipeline.h"

enum {
    EQUATIONS_MAX = 16
};

typedef struct {
    size_t count;
    Equation *items;
    size_t n_pairs;
    Vars *pairs; /* Two variables that join inputs as one variable would. */
} Equations;

/* Those of `filter`, which may be NULL. Where only an equation of expressions links some inputs of
 * `*join` to the rest, it replaces `*join` by one in which those are a single input. */
Equations equations_find(const Pipeline *pipeline, const Node *filter, Node **join);

/* Turns `?a = ?b` into a lookup, where ?a has a value and `input` is about to bind ?b. */
void equation_look_up(Pipeline *pipeline, const Equation *equation, const Node *input,
                      Vars visible);

/* Whether side `known` can be read now, and only the other would link the rows to `input`. */
bool equation_links(const Pipeline *pipeline, const Equation *equation, size_t known,
                    const Node *input, Vars visible);

/* Joins with those solutions of such an input for which the equation may hold. No later input may
 * bind a variable of the equation, and this one must not bind any of side `known`. */
void equation_join(Pipeline *pipeline, const Equation *equation, size_t known, Node *input,
                   Vars visible, Vars needed);
