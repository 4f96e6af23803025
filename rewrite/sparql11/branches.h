/* Builds the union of graph patterns, or branches, that replaces one pattern of the user's query.
 */
#pragma once

#include "engine/algebra/scope.h"
#include "rewrite/sparql11/options.h"

/* A linked list of the variables that a FILTER around the pattern keeps from being blank nodes. */
typedef struct NonBlankVars {
    Var var;
    const struct NonBlankVars *next;
} NonBlankVars;

/* A bound on the multiplicity that the union of the branches gives one solution of the pattern. */
typedef enum {
    MATCHES_ONCE,
    MATCHES_FEW,  /* A number that the schema bounds. */
    MATCHES_MANY, /* A number that grows with the data. */
} Multiplicity;

typedef struct {
    Query *query;
    Arena *arena;
    const Lowering *lowering;
    Hierarchy *hierarchy; /* Of the active graph; NULL for the schema-free rewriting. */
    const NonBlankVars *non_blank;
    const VarSet *nodes; /* The subjects and objects of the triple patterns that are joined. */
    const Op *pattern;
    GError **error; /* The first refusal. */

    GPtrArray *ops;
    Multiplicity repeats;
} UnionBuilder;

/* Adds a branch, unless it is NULL. */
void branches_add(UnionBuilder *branches, Op *op, Multiplicity repeats);

/* Their union, which empties the list. NULL if there is none. */
Op *branches_unite(UnionBuilder *branches);

/* Sets RHO_ERROR_UNSUPPORTED for the pattern, unless there is an error already. `advice` starts a
 * sentence, or is NULL; `remedies` are its RhoRemedy bits. */
void branches_refuse(UnionBuilder *branches, const char *reason, const char *advice,
                     unsigned remedies);

/* A new variable that the user does not see. */
VarOrTerm branches_helper(UnionBuilder *branches, const char *name);

/* A term of the hierarchy, copied into the query. */
VarOrTerm branches_constant(UnionBuilder *branches, Id term);

/* The term of a role, copied into the query. */
VarOrTerm branches_role(UnionBuilder *branches, VocabRole role);

/* These three take NULL for a pattern with no solutions, and then give it. */
Op *branches_join(UnionBuilder *branches, Op *left, Op *right);
Op *branches_where(UnionBuilder *branches, Op *op, Function is_kind, VarOrTerm value);
Op *branches_where_not(UnionBuilder *branches, Op *op, Function is_kind, VarOrTerm value);
