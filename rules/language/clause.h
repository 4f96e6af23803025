/* Clauses over triples: what a rule is compiled to. A rule gives one clause for each branch of its
 * `if` and each triple of its `then`. One without steps is a Horn clause. */
#pragma once

#include "engine/algebra/query.h"

enum {
    CLAUSE_MAX_ATOMS = 32,
    CLAUSE_MAX_STEPS = 56, /* In a body as it is written. Later passes add a few. */
    CLAUSE_MAX_VARIABLES = 64,
    RULE_MAX_BRANCHES = 256,
};

/* A triple pattern, a path pattern, or a pattern over a helper predicate. */
typedef struct {
    VarOrTerm s, p, o;
    const Path *path; /* In place of `p`, or NULL. */
    /* The helper predicate, or NULL. Each helper has triples of its own, apart from the graph's.
     * `s helper o` is its triple (s, helper, o), and `s helper (p o)` its triple (s, p, o). */
    const char *helper;
} Atom;

typedef struct Clause Clause;

/* Each comment names the fields that the kind uses. The last four are not monotone. */
typedef enum {
    STEP_FILTER,     /* expr, which reads the result of another step. */
    STEP_BIND,       /* target, expr. An error leaves the target unbound. */
    STEP_UNIFY,      /* target, which gets or must have the value of the input, if that is bound. */
    STEP_SKOLEM,     /* target, symbol, arguments: a blank node for each binding of those. */
    STEP_NOT_EXISTS, /* branches. */
    STEP_EXISTS,     /* target, branches: true or false. */
    STEP_OPTIONAL,   /* branches, columns. */
    STEP_GROUP,      /* branches, columns (the keys), aggregates. */
} StepKind;

/* A variable of a step's branches, and the one of the clause that gets its value. */
typedef struct {
    Var inner, outer;
} StepColumn;

typedef struct {
    const Aggregate *function; /* Its own variables mean nothing here. */
    uint64_t arguments;        /* None for COUNT(*), any number for COUNT(DISTINCT *), else one. */
    Var result;
} StepAggregate;

/* A part of a body that is not matched against facts, but evaluated on a match of the atoms. */
typedef struct {
    StepKind kind;
    uint64_t inputs; /* The variables that it reads. Its branches see no others. */
    Var target;
    Expr *expr;
    const char *symbol;
    size_t n_arguments;
    const Var *arguments;
    size_t n_branches;
    const Clause *branches; /* With no heads. The step ranges over the matches of all. */
    size_t n_columns;
    const StepColumn *columns;
    size_t n_aggregates;
    const StepAggregate *aggregates;
} RuleStep;

struct Clause {
    const char *rule;   /* The rule's name. */
    const char *place;  /* The rule's "FILE:LINE". */
    const Query *query; /* Numbers and names the variables. */
    size_t n_atoms;
    const Atom *atoms;
    size_t n_filters;
    Expr *const *filters; /* Over the variables of the atoms. */
    const Atom *head;     /* NULL for a contradiction. */
    size_t n_steps;
    const RuleStep *steps; /* Each comes after those whose results it reads. */
};

/* A canonical form: a text that two clauses share only if they are equivalent. It does not depend
 * on the names of variables nor, up to five atoms, on their order. Free it with g_free(). */
char *clause_shape(const Clause *clause);

static inline bool step_is_monotone(const RuleStep *step)
{
    return step->kind < STEP_NOT_EXISTS;
}

/* Whether it needs each match of its branches, and not just any one. */
static inline bool step_counts_matches(const RuleStep *step)
{
    return step->kind == STEP_OPTIONAL || step->kind == STEP_GROUP;
}

/* Whether a further triple can never take away a conclusion. */
bool clause_is_monotone(const Clause *clause);

/* Calls `visit` on each atom of the body, those in steps too. */
void clause_walk_atoms(const Clause *clause, void (*visit)(const Atom *atom, void *data),
                       void *data);

static inline uint64_t variable_bit(Var var)
{
    return UINT64_C(1) << var;
}

/* One bit for each variable. */
uint64_t atom_variables(const Atom *atom);
uint64_t filter_variables(const Expr *filter);
uint64_t step_outputs(const RuleStep *step);

/* The keys of a STEP_GROUP that no solution leaves unbound. They are among its outputs, and select
 * its groups if they have values already. */
uint64_t step_keys(const RuleStep *step);

/* All that the body reads or binds, apart from what is local to a step. */
uint64_t clause_variables(const Clause *clause);
