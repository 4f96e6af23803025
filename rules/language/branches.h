/* Disjunctive normal form (DNF) of a rule's body: joins are distributed over UNIONs. The number of
 * branches is exponential in the number of UNIONs, and is capped.
 *
 * Example: `A . { B } UNION { C }` has the branches `A . B` and `A . C`. */
#pragma once

#include "rules/language/clause.h"
#include "rules/language/snippet.h"

enum {
    RULE_MAX_BRANCHES = 256
};

typedef struct {
    GArray *atoms;      /* Of Atom. */
    GPtrArray *filters; /* Of Expr, whose variables the atoms bind. */
} RuleBranch;

/* The RuleBranches of `query`, which was parsed from `node` and has at most CLAUSE_MAX_VARIABLES.
 * It refuses, with the reason, whatever is not monotonic or not deterministic, since the closure
 * could then depend on the order of the rules. */
GPtrArray *branches_of(const Query *query, const YamlNode *node, GError **error);

uint64_t branch_variables(const RuleBranch *branch);
