/* Builds the union of graph patterns, or branches, that replaces one pattern of the user's query.
 */
#pragma once

#include "engine/algebra/scope.h"
#include "rewrite/sparql11/options.h"
#include "rewrite/sparql11/unfolding.h"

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

/* The patterns of a basic graph pattern. */
typedef struct {
    Op *const *ops;
    size_t count;
} PatternList;

typedef struct {
    Query *query;
    Arena *arena;
    const Lowering *lowering;
    SchemaView *schema; /* Of the active graph. */
    const NonBlankVars *non_blank;
    const VarSet *nodes; /* The subjects and objects of the triple patterns that are joined. */
    const Op *pattern;
    PatternList given; /* For a class's pattern, those that it is joined to. Else none. */
    /* NULL, or a class whose clause this is part of, with its member. The class's stored parts have
     * branches of their own, which absorb any that needs one of them for that member. */
    const Definition *absorbing;
    VarOrTerm absorbed_member;
    /* Unless `compared_value` is NO_ID, a filter keeps only the solutions in which `compared` has
     * that value. */
    VarOrTerm compared;
    Id compared_value;
    const VarOrTerm *subject; /* Of the triple pattern, which must be no literal; or NULL. */
    const Unfolding *unfolding;
    size_t *n_branches; /* Of the whole query so far. */
    GError **error;     /* The first refusal. */

    /* In a search for equations, else NULL. It takes a pattern in place of each clause that a store
     * cannot run. If none has a match, then neither has any of those clauses. */
    GPtrArray *preconditions;

    GPtrArray *ops;
    Multiplicity repeats;
} UnionBuilder;

/* A builder for a part of one branch. `ops` is an empty list. */
UnionBuilder branches_nested(const UnionBuilder *outer, GPtrArray *ops);

/* False after a refusal, and if the budget has failed. It refuses a result that is too large. */
bool branches_ok(UnionBuilder *branches);

/* Adds a branch, unless it is NULL. */
void branches_add(UnionBuilder *branches, Op *op, Multiplicity repeats);

/* Their union, which empties the list. NULL if there is none. */
Op *branches_unite(UnionBuilder *branches);

/* Sets RHO_ERROR_UNSUPPORTED for the pattern, unless there is an error already. `advice` starts a
 * sentence, or is NULL; `remedies` are its RhoRemedy bits. */
void branches_refuse(UnionBuilder *branches, const char *reason, const char *advice,
                     unsigned remedies);

/* Refuses the pattern because of a rule. `which` is a relative clause about that. */
void branches_refuse_rule(UnionBuilder *branches, const PlanRule *rule, const char *which);

/* Refuses a literal of the schema or the rules, if the options forbid those. NO_ID passes. */
void branches_check_constant(UnionBuilder *branches, Id term);

/* False if the pattern or a FILTER around it drops each solution that gives `var` this value. */
bool branches_may_bind(const UnionBuilder *branches, Var var, Id term);

/* A new variable that the user does not see. */
VarOrTerm branches_helper(UnionBuilder *branches, const char *name);

/* A term of the schema, copied into the query. */
VarOrTerm branches_constant(UnionBuilder *branches, Id term);

/* `EXISTS { op }`, for a pattern that has an end which is bound outside it. */
Expr *lowered_exists(Query *query, Op *op);

/* Drops the solutions of `op` that bind the variable to a term which cannot be a subject. */
Op *lowered_subject_filter(const Lowering *lowering, Arena *arena, Op *op, Var var);

/* These four take NULL for a pattern with no solutions, and then give it. */
Op *branches_join(UnionBuilder *branches, Op *left, Op *right);
/* For a pattern that may bind `value` to a literal: drops those solutions if it is the subject. */
Op *branches_guard(UnionBuilder *branches, Op *op, VarOrTerm value);
Op *branches_where(UnionBuilder *branches, Op *op, Function is_kind, VarOrTerm value);
Op *branches_where_not(UnionBuilder *branches, Op *op, Function is_kind, VarOrTerm value);
