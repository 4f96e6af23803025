/* Horn clauses over triples: what a rule is compiled to. A rule gives one clause for each branch
 * of its `if` and each triple of its `then`. */
#pragma once

#include "engine/algebra/query.h"

enum {
    CLAUSE_MAX_ATOMS = 32,
    CLAUSE_MAX_VARIABLES = 64,
};

/* A triple pattern, a path pattern, or a pattern over a helper predicate. */
typedef struct {
    VarOrTerm s, p, o;
    const Path *path; /* In place of `p`, or NULL. */
    /* The helper predicate, or NULL. Each helper has triples of its own, apart from the graph's.
     * `s helper o` is its triple (s, helper, o), and `s helper (p o)` its triple (s, p, o). */
    const char *helper;
} Atom;

typedef struct {
    const char *rule;   /* The rule's name. */
    const char *place;  /* The rule's "FILE:LINE". */
    const Query *query; /* Numbers and names the variables. */
    size_t n_atoms;
    const Atom *atoms;
    size_t n_filters;
    Expr *const *filters;
    const Atom *head; /* NULL for a contradiction. */
} Clause;

/* A canonical form: a text that two clauses share only if they are equivalent. It does not depend
 * on the names of variables nor, up to five atoms, on their order. Free it with g_free(). */
char *clause_shape(const Clause *clause);

/* One bit for each variable. */
uint64_t atom_variables(const Atom *atom);
uint64_t filter_variables(const Expr *filter);
