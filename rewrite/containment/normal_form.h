/* A pattern as a union of conjunctions, in each of which it is fixed which variables are bound. */
#pragma once

#include "engine/algebra/query.h"

enum {
    NORMAL_FORM_MAX_BRANCHES = 4096,
    NORMAL_FORM_MAX_VARIABLES = 1000
};

typedef struct Branch Branch;

typedef struct {
    size_t count;
    Branch **items;
} Branches;

/* Holds if none of the branches has a solution. */
typedef struct {
    Branches branches;
    const bool *shared; /* By variable: those that have their value from outside. */
} Absence;

typedef enum {
    CLAIM_PATTERN,
    CLAIM_SAME,
    CLAIM_CONDITION,
    CLAIM_ABSENCE,
} ClaimKind;

typedef struct {
    ClaimKind kind;
    const Op *pattern;
    VarOrTerm same[2];
    const Expr *condition; /* Has no && or || at its top, and no EXISTS. */
    bool negated;
    const bool *visible; /* By variable: those that the condition sees bound. */
    Absence absence;
} Claim;

struct Branch {
    const Query *query;
    size_t n_claims;
    const Claim **claims;
    const bool *bound; /* By variable. */
};

/* The branches of `root`. Where it sets `obstacle`, to what is in the way, they are only a guess at
 * the graphs that the pattern matches. */
Branches normal_form(const Query *query, const Op *root, Arena *arena, const char **obstacle);
