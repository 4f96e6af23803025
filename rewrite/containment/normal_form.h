/* Disjunctive normal form (DNF) of a graph pattern: a union of conjunctive queries with negation,
 * each of which binds a fixed set of variables. Its size is exponential in the number of UNIONs and
 * OPTIONALs, and is capped.
 *
 * Example: `A OPTIONAL { B }` becomes `(A and not B) or (A and B)`. */
#pragma once

#include "engine/algebra/query.h"

enum {
    NORMAL_FORM_MAX_DISJUNCTS = 4096,
    NORMAL_FORM_MAX_VARIABLES = 1000
};

typedef struct Disjunct Disjunct;

typedef struct {
    size_t count;
    Disjunct **items;
} Dnf;

/* A negated subquery: holds if none of its disjuncts has a solution. */
typedef struct {
    Dnf dnf;
    const bool *shared; /* By variable: those that are bound from outside. */
} NegatedQuery;

typedef enum {
    DNF_PATTERN,
    DNF_EQUALITY,
    DNF_CONDITION,
    DNF_NEGATION,
} DnfLiteralKind;

/* A literal in the sense of logic: one conjunct of a disjunct. */
typedef struct {
    DnfLiteralKind kind;
    const Op *pattern;
    VarOrTerm same[2];
    const Expr *condition; /* Has no && or || at its top, and no EXISTS. */
    bool negated;
    const bool *visible; /* By variable: those that the condition sees bound. */
    NegatedQuery negation;
} DnfLiteral;

struct Disjunct {
    const Query *query;
    size_t n_literals;
    const DnfLiteral **literals;
    const bool *bound; /* By variable. */
};

/* The DNF of `root`. If it sets `unsupported`, to the name of a construct or a limit, the result is
 * only an approximation: good for finding counterexamples, but not for a proof. */
Dnf normal_form(const Query *query, const Op *root, Arena *arena, const char **unsupported);
