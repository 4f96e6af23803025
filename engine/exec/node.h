/* The algebra as the planner sees it: each operator with what is known about its variables.
 * A node does not change once it is made; passes build new ones. */
#pragma once

#include "engine/exec/execution.h"

typedef struct Node Node;
typedef struct Estimate Estimate;

/* An EXISTS within an expression. */
typedef struct Subpattern {
    const Expr *expr;
    Node *node;
    struct Subpattern *next;
} Subpattern;

typedef struct {
    const Expr *expr;
    Vars vars; /* Those in its EXISTS too. */
    Subpattern *subpatterns;
    bool is_volatile;
} Clause;

struct Node {
    OpKind kind;
    const Op *op; /* For the fields of its kind, other than inputs and expressions. */
    size_t n_inputs;
    Node **inputs;
    /* A filter's or a left join's conditions, which must all hold; the expression of an extension;
     * the keys of an order; the arguments of a group's aggregates, where `expr` may be NULL. */
    size_t n_clauses;
    const Clause *clauses;
    uint64_t top;       /* OP_ORDER: only so many rows are read, or 0 for all. */
    bool drops_matches; /* OP_LEFT_JOIN: only the rows with no match are read. */

    Vars possible;  /* Bound in some solutions. */
    Vars certain;   /* Bound in all. */
    Vars mentioned; /* Anywhere within. */
    /* Those that must not be bound beforehand: with these free, joining rows to the operator is the
     * same as joining them to its first input (to each, for a join or a union). */
    Vars fragile;
    bool is_closed;      /* No rows may be joined to its input at all. */
    bool is_volatile;    /* Something within gives a new value each time. */
    bool needs_endpoint; /* A SERVICE within takes its endpoint from a variable. */

    Matcher *matcher;   /* A pattern's, until a stage takes it. */
    Estimate *estimate; /* Made on first use. */
};

Node *node_from_op(Execution *exec, const Op *op);

/* Takes `kind`, `op`, the inputs, the clauses, `top` and `drops_matches` from `model`, and works
 * out the rest. The arrays must live in the arena. */
Node *node_new(Execution *exec, const Node *model);

/* With no clauses, the result is `input`. */
Node *node_filter(Execution *exec, Node *input, const Clause *clauses, size_t n_clauses);

/* The node if it is a join, else the join of it alone. */
Node *node_as_join(Execution *exec, Node *node);

static inline bool node_is_pattern(const Node *node)
{
    return node->kind == OP_TRIPLE || node->kind == OP_PATH;
}

/* Whether it is patterns, joined and then perhaps filtered, for which substituting a variable has
 * the same effect as a join. */
bool node_is_conjunctive(const Node *node);

/* A matcher for the pattern, which lives as long as the plan and is the caller's alone. */
Matcher *node_take_matcher(Execution *exec, Node *node);

/* `expr` may be NULL. */
Clause clause_new(Execution *exec, const Expr *expr);

/* A clause `a = b` or `sameTerm(a, b)` whose sides have different variables, and each has some. */
typedef struct {
    const Clause *clause;
    Clause sides[2];
    bool is_plain; /* The sides are variables. */
} Equation;

/* False if the clause is none. */
bool clause_as_equation(Execution *exec, const Clause *clause, Equation *equation);

/* Whether `=` holds between this term and no other: so for all but typed literals. */
static inline bool equals_only_itself(Span term)
{
    return term_kind(term.data) != TERM_LITERAL || term.data[term.length - 1] != '>';
}

/* The variables of all of a node's clauses. */
Vars node_clause_vars(Execution *exec, const Node *node);
