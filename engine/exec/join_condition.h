/* What a filter demands of a pair of rows, one from each side of a join, in the form that an index
 * can search for: a disjunction of conjunctions (DNF) of comparisons between the two sides.
 *
 * It is a necessary condition only. What does not fit the form is left out, so the filter must
 * still be tested. The size is bounded, and the time is linear in the filter.
 *
 * Example: with ?u on the build side, `?u > ?t || (?u = ?t && ?y != ?x)` gives the two disjuncts
 * `?u > ?t` and `?u = ?t`. `ABS(?u - ?t) < 5` gives one, with `?u > ?t - 5` and `?u < ?t + 5`. */
#pragma once

#include "engine/exec/logical_op.h"

enum {
    DISJUNCTS_MAX = 8,
    COMPARISONS_MAX = 8
};

/* `build function probe`, or with an offset `build - probe function offset`. */
typedef struct {
    Function function; /* =, sameTerm, <, <=, > or >=. With an offset, <= or >=. */
    const Expr *build;
    const Expr *probe;
    const Expr *offset; /* Of the probe side, or NULL. */
    bool negates_offset;
} Comparison;

typedef struct {
    size_t count;
    Comparison items[COMPARISONS_MAX];
} JoinDisjunct;

typedef struct {
    size_t n_disjuncts; /* 0 if the filter demands nothing that has this form. */
    const JoinDisjunct *disjuncts;
    const LogicalExpr *source; /* The conjunction of the conjuncts that it comes from. */
    bool is_selective; /* Each disjunct has an equality, or both a lower and an upper bound. */
} JoinCondition;

/* The variables whose values each side knows. An expression that both could evaluate counts as one
 * of the probe side. */
typedef struct {
    VarSet probe, build;
} JoinSides;

JoinCondition join_condition_find(Execution *exec, const LogicalExpr *conjuncts, size_t count,
                                  JoinSides sides);

/* Whether the comparison fails for a value of the build side that is too small, or too large. */
static inline bool comparison_bounds_below(const Comparison *comparison)
{
    return comparison->function != FN_LESS && comparison->function != FN_LESS_OR_EQUAL;
}

static inline bool comparison_bounds_above(const Comparison *comparison)
{
    return comparison->function != FN_GREATER && comparison->function != FN_GREATER_OR_EQUAL;
}

static inline bool comparison_is_equality(const Comparison *comparison)
{
    return comparison->function == FN_EQUAL || comparison->function == FN_SAME_TERM;
}
