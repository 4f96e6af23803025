/* Turns FILTER(rho:sameValue(?a, ?b)) into an index join. Once one side is bound, the other ranges
 * over the literals with that value (lexical_variants.h), so no two sets of literals are compared
 * pair by pair. The index is built for a plan's dictionary when the first such literal is met.
 *
 * Example: in `?x :id ?a . ?y :id ?b FILTER(rho:sameValue(?a, ?b))`, ?a = 01 binds ?b to 1 and 01,
 * and the second atom is then a lookup. */
#pragma once

#include "engine/base/once.h"
#include "engine/expr/lexical_variants.h"
#include "rules/datalog/plan.h"

/* For the terms that a plan's dictionary has at its start. Threads share it. */
struct SharedVariants {
    Id end;
    Once index;
};

SharedVariants *shared_variants_new(Arena *arena, const Dict *terms);

/* Whether the expression is a call of rho:sameValue on two variables. */
bool is_value_join(const Expr *expr);

/* One thread's state. It starts as zeros. */
typedef struct {
    LexicalVariants *later; /* For the terms that rules have made since. */
    Scratch scratch;
} ValueJoin;

void value_join_clear(ValueJoin *state);

/* Appends the literals of `terms` with the value of `term`, itself included; none if it is no
 * literal of `terms`. That is the plan's dictionary, or one stacked on it. A failure goes to the
 * budget of `literals`. */
void value_join_find(ValueJoin *state, const ClosurePlan *plan, const Dict *terms, Id term,
                     IdVec *literals);
