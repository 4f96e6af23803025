/* One pattern of the user's, as a union of patterns for the store. */
#pragma once

#include "engine/algebra/scope.h"
#include "rewrite/sparql11/lower.h"

/* The variables that a FILTER around the pattern keeps from being blank nodes. */
typedef struct Guard {
    Var var;
    const struct Guard *next;
} Guard;

/* How often the branches together may match one solution of the pattern. */
typedef enum {
    MATCHES_ONCE,
    MATCHES_FEW,  /* A number that the schema bounds. */
    MATCHES_MANY, /* A number that grows with the data. */
} Repeats;

typedef struct {
    Query *query;
    Arena *arena;
    const Lowering *lowering;
    Hierarchy *hierarchy; /* Of the active graph; NULL where it is to be walked in the store. */
    const Guard *guards;
    const VarSet *nodes; /* The subjects and objects of the triple patterns that are joined. */
    const Op *pattern;
    GError **error; /* The first refusal. */

    GPtrArray *ops;
    Repeats repeats;
} Branches;

/* Adds a branch, unless it is NULL. */
void branches_add(Branches *branches, Op *op, Repeats repeats);

/* Their union, which empties the list. NULL if there is none. */
Op *branches_unite(Branches *branches);

/* Sets RHO_ERROR_UNSUPPORTED for the pattern, unless there is an error already. */
void branches_refuse(Branches *branches, const char *reason, const char *remedy);

/* A new variable that the user does not see. */
VarOrTerm branches_helper(Branches *branches, const char *name);

/* A term of the hierarchy, copied into the query. */
VarOrTerm branches_constant(Branches *branches, Id term);

/* The term of a role, copied into the query. */
VarOrTerm branches_role(Branches *branches, VocabRole role);

/* These three take NULL for a pattern with no solutions, and then give it. */
Op *branches_join(Branches *branches, Op *left, Op *right);
Op *branches_where(Branches *branches, Op *op, Function is_kind, VarOrTerm slot);
Op *branches_where_not(Branches *branches, Op *op, Function is_kind, VarOrTerm slot);

/* The solutions in which `slots` are a row of `rows`; NULL if there is none. Each comes once,
 * unless this raises `repeats`. A blank node that the store cannot be led to is refused. */
Op *branches_table(Branches *branches, const VarOrTerm *slots, size_t width, const IdVec *rows);

/* The passes. Each adds the branches for one kind of pattern. */

void specialise_triple(Branches *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o);
void walk_triple(Branches *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o);
void lower_path(Branches *branches, VarOrTerm s, const Path *path, VarOrTerm o);

/* specialise_triple() or walk_triple(). */
void lower_triple(Branches *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o);

/* The role of a term, or N_VOCAB; and whether the rules give a role triples of its own. */
VocabRole walk_role_of(const Regime *regime, const char *term);
bool walk_derives(const Regime *regime, VocabRole role);
