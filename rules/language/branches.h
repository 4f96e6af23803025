/* A rule's `if` as a union of conjunctions. */
#pragma once

#include "rules/language/clause.h"
#include "rules/language/snippet.h"

enum {
    RULE_MAX_BRANCHES = 256
};

typedef struct {
    GArray *atoms;      /* Of Atom. */
    GPtrArray *filters; /* Of Expr, whose variables the atoms bind. */
} Branch;

/* The Branches of `query`, which was parsed from `node` and has at most CLAUSE_MAX_VARIABLES. It
 * refuses, with the reason, whatever could make a closure depend on the order of its rules. */
GPtrArray *branches_of(const Query *query, const YamlNode *node, GError **error);

uint64_t branch_variables(const Branch *branch);
