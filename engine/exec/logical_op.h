/* The logical plan: the algebra's operators, each with the properties that the planner needs. A
 * node is immutable; passes build new ones. */
#pragma once

#include "engine/exec/execution.h"

typedef struct LogicalOp LogicalOp;
typedef struct Estimate Estimate;
typedef struct ValueAccess ValueAccess;

/* An EXISTS within an expression. */
typedef struct Subpattern {
    const Expr *expr;
    LogicalOp *node;
    struct Subpattern *next;
} Subpattern;

/* An expression with its properties. */
typedef struct {
    const Expr *expr;
    VarSet vars; /* Its variables, including those within EXISTS. */
    Subpattern *subpatterns;
    bool is_volatile;
} LogicalExpr;

struct LogicalOp {
    OpKind kind;
    const Op *op; /* For the fields of its kind, other than inputs and expressions. */
    size_t n_inputs;
    LogicalOp **inputs;
    /* The conjuncts of a filter or a left join; the expression of a BIND; the keys of an order;
     * the arguments of a group's aggregates, where `expr` may be NULL. */
    size_t n_exprs;
    const LogicalExpr *exprs;
    uint64_t top;      /* OP_ORDER: only so many rows are read, or 0 for all. */
    bool is_anti_join; /* OP_LEFT_JOIN: only the rows with no match are read. */

    VarSet possible;  /* Bound in some solutions. */
    VarSet certain;   /* Bound in all. */
    VarSet mentioned; /* Occurring anywhere within. */
    /* The variables that are unsafe for sideways information passing (SIP). For rows that bind
     * none of them, a join with the operator can be pushed into its first input (into each, for
     * a join or a union). */
    VarSet sip_unsafe;
    bool blocks_sip;     /* No join may be pushed into its input at all. */
    bool is_volatile;    /* Something within gives a new value each time. */
    bool needs_endpoint; /* A SERVICE within takes its endpoint from a variable. */

    const ValueAccess *by_value; /* A triple pattern's, or NULL. See value_access.h. */

    Matcher *matcher;   /* A pattern's, until an operator takes it. */
    Estimate *estimate; /* Made on first use. */
};

LogicalOp *logical_from_algebra(Execution *exec, const Op *op);

/* Takes `kind`, `op`, the inputs, the expressions, `top` and `is_anti_join` from `model`, and
 * derives the properties. The arrays must live in the arena. */
LogicalOp *logical_new(Execution *exec, const LogicalOp *model);

/* A copy of the node's array of inputs, in the arena. */
LogicalOp **logical_copy_inputs(Execution *exec, const LogicalOp *node);

/* The node with other inputs, as many as it has. The array must live in the arena. */
LogicalOp *logical_with_inputs(Execution *exec, const LogicalOp *node, LogicalOp **inputs);
LogicalOp *logical_with_input(Execution *exec, const LogicalOp *node, LogicalOp *input);

/* With no conjuncts, the result is `input`. */
LogicalOp *logical_filter(Execution *exec, LogicalOp *input, const LogicalExpr *conjuncts,
                          size_t n_conjuncts);

/* Copies the array of inputs. */
LogicalOp *logical_join(Execution *exec, LogicalOp *const *inputs, size_t count);

/* The node if it is a join, else the join of it alone. */
LogicalOp *logical_as_join(Execution *exec, LogicalOp *node);

static inline bool logical_is_pattern(const LogicalOp *node)
{
    return node->kind == OP_TRIPLE || node->kind == OP_PATH;
}

/* Whether it is a path with a repetition between two variables, whose pairs can be quadratic in
 * number. */
bool logical_is_closure(const LogicalOp *node);

/* Whether it is patterns, joined and then perhaps filtered, for which substituting a variable has
 * the same effect as a join. */
bool logical_is_conjunctive(const LogicalOp *node);

/* Whether replacing `vars` by terms in it has the same effect as a join with those terms. */
bool logical_substitutes_as_join(const LogicalOp *node, VarSet vars);

/* A matcher for the pattern, which lives as long as the plan and is the caller's alone. */
Matcher *logical_take_matcher(Execution *exec, LogicalOp *node);

/* `expr` may be NULL. */
LogicalExpr logical_expr_new(Execution *exec, const Expr *expr);

/* A conjunct `a = b` or `sameTerm(a, b)` whose sides have different variables, and each has some.
 */
typedef struct {
    const LogicalExpr *conjunct;
    LogicalExpr sides[2];
    bool is_var_pair; /* The sides are variables. */
} Equation;

/* False if the conjunct is not such an equality. */
bool conjunct_as_equality(Execution *exec, const LogicalExpr *conjunct, Equation *equality);

/* The variables of all of a node's expressions. */
VarSet logical_expr_vars(Execution *exec, const LogicalOp *node);
