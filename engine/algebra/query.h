/* Queries as algebra (SPARQL 1.1, section 18.2).
 *
 * Operators and expressions form a tree in the query's arena, which passes change in place.
 * Terms are text (see term.h), so the algebra belongs to no dataset. */
#pragma once

#include "engine/algebra/expr.h"
#include "engine/base/error.h"
#include "engine/rdf/prefixes.h"

/* A position of a pattern: a term, or the variable `var` where `term` is NULL. */
typedef struct {
    const char *term;
    Var var;
} VarOrTerm;

static inline bool var_or_term_equal(VarOrTerm a, VarOrTerm b)
{
    return a.term && b.term ? g_str_equal(a.term, b.term) : !a.term && !b.term && a.var == b.var;
}

/* A predicate that has the pairs of `path` in addition to its asserted ones. */
typedef struct {
    const char *predicate;
    const Path *path;
} DerivedPredicate;

/* The entailed triples, as a pattern with a variable predicate sees them. The view has (s, p, o),
 * once, if s has one of `subject_kinds` and for some predicate q
 *
 *  1. the graph has (s, q, o), or `derived` gives q the pair (s, o); and
 *  2. `up` has the pair (q, p).
 *
 * `up` must be reflexive on each such q, and the derived paths must start only from those kinds.
 * Under RDFS, `up` is rdfs:subPropertyOf*, and rdf:type is one of the derived predicates. */
typedef struct {
    const Path *up;
    size_t n_derived;
    const DerivedPredicate *derived;
    unsigned subject_kinds; /* TermKind bits, or 0 for any. */
} EntailedView;

typedef struct {
    Expr *expr;
    bool descending;
} OrderKey;

/* Each comment names the inputs and the fields that the kind uses. */
typedef enum {
    OP_TRIPLE,    /* s, p, o, view. */
    OP_PATH,      /* s, path, o, over_terms. Matches each pair once: the parser turns the `/` and
                   * `|` that SPARQL counts, those outside any repetition, into joins and unions. */
    OP_JOIN,      /* Any number of inputs; with none, the one empty solution. */
    OP_UNION,     /* Any number of inputs. */
    OP_LEFT_JOIN, /* Two inputs; expr or NULL. */
    OP_MINUS,     /* Two inputs. */
    OP_FILTER,    /* One input; expr. */
    OP_EXTEND,    /* One input; var, expr. */
    OP_VALUES,    /* vars, n_rows, cells. */
    OP_GRAPH,     /* One input; name. */
    OP_SERVICE,   /* name, silent, text, source, vars (those in scope in the body). */
    OP_GROUP,     /* One input; vars (the keys), aggregates, star. */
    OP_ORDER,     /* One input; keys. */
    OP_PROJECT,   /* One input; vars. */
    OP_DISTINCT,  /* One input, an OP_PROJECT. */
    OP_REDUCED,   /* One input, an OP_PROJECT. */
    OP_SLICE,     /* One input; offset, limit. */
} OpKind;

#define NO_LIMIT UINT64_MAX
#define SERVICE_TEXT_START "SELECT * WHERE "

struct Op {
    OpKind kind;
    size_t n_inputs;
    Op **inputs;

    VarOrTerm s, p, o;
    const EntailedView *view; /* Or NULL. */
    const Path *path;
    /* What a path of length zero matches. False, as in SPARQL: a constant end, else each subject
     * and object of the graph. True, as in nSPARQL: each term of the graph, predicates too. */
    bool over_terms;
    /* Each zero-length word of the path has a test that lists its terms, and matches those whether
     * or not the graph stores them. */
    bool over_any_term;
    /* NULL, or a short cache key for `path`, which no other path in the process has. */
    const char *path_key;
    /* Not NULL for a path with variables, aggregates or a path value. It is `path` step for step as
     * the user wrote it, along `next` and `self` only, and runs over the triples of `view`. */
    const Path *stateful_path;
    bool binds_path; /* `var` gets the path value: the terms of a shortest match, in one string. */

    Expr *expr;
    Var var;
    size_t n_vars;
    Var *vars;
    size_t n_rows;
    const char **cells; /* Row by row; NULL is UNDEF. */

    VarOrTerm name;
    bool silent;
    const char *text; /* SERVICE_TEXT_START and the body, with its IRIs in full. */
    /* NULL, or what the ServiceFunc answers it from, in place of an endpoint. The planner keeps
     * such operators in their order, and passes each the bindings of those before it. */
    void *source;

    size_t n_aggregates;
    Aggregate *aggregates;
    size_t n_star;
    Var *star; /* What COUNT(DISTINCT *) compares: the user's variables in scope. */

    size_t n_keys;
    OrderKey *keys;
    uint64_t offset, limit;
};

typedef enum {
    FORM_SELECT,
    FORM_ASK,
    FORM_CONSTRUCT,
    FORM_DESCRIBE,
} QueryForm;

/* Variables that a subquery does not project get numbers of their own, so one number is one
 * variable everywhere, and two variables may have one name. */
typedef struct {
    const char *name; /* Without the question mark. */
    bool hidden;      /* Not the user's: stands for a blank node, an aggregate or a helper. */
} Variable;

typedef struct {
    VarOrTerm s, p, o; /* A blank node here is a new one for each solution. */
} TemplateTriple;

typedef struct Query {
    Arena *arena;
    Source source; /* A copy, in the arena. */
    const char *base;
    Prefixes *prefixes; /* Those that it declares, and the others that it uses. */
    GArray *variables;  /* Of Variable, by number. */

    QueryForm form;
    Op *root; /* With the solution modifiers. */

    size_t n_columns; /* SELECT: the projection, with `*` expanded. */
    Var *columns;
    size_t n_template; /* CONSTRUCT. */
    TemplateTriple *template;
    size_t n_described;
    VarOrTerm *described; /* DESCRIBE: the resources. */
    Op *description;      /* DESCRIBE: the pattern that gives their triples. */
    Var about[3];         /* The hidden subject, predicate and object variables of `description`. */

    size_t n_from; /* The dataset clauses, as terms. */
    const char **from;
    size_t n_from_named;
    const char **from_named;
    size_t n_from_queries; /* PSPARQL: CONSTRUCT queries whose results join the default graph. */
    struct Query **from_queries;
} Query;

/* An empty SELECT query. */
Query *query_new(void);

/* A copy whose operators and expressions a pass may change. It shares strings and paths with
 * `query`, which must outlive it. */
Query *query_copy(const Query *query);
void query_free(Query *query);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Query, query_free)

Var query_add_variable(Query *query, const char *name, bool hidden);

static inline const Variable *query_variable(const Query *query, Var var)
{
    return &g_array_index(query->variables, Variable, var);
}

/* Copies the array of inputs. */
Op *op_new(Arena *arena, OpKind kind, Op *const *inputs, size_t n_inputs);
Op *op_triple(Arena *arena, VarOrTerm s, VarOrTerm p, VarOrTerm o);
Op *op_path(Arena *arena, VarOrTerm s, const Path *path, VarOrTerm o);
Op *op_filter(Arena *arena, Op *input, Expr *condition);
Op *op_extend(Arena *arena, Op *input, Var var, Expr *expr);
Op *op_project(Arena *arena, Op *input, const Var *vars, size_t n_vars);

/* VALUES with one variable and one row. */
Op *op_value(Arena *arena, Var var, const char *term);

/* Deep copies, which share only strings and paths with the original. NULL gives NULL. */
Op *op_copy(Arena *arena, const Op *op);
Expr *expr_copy(Arena *arena, const Expr *expr);

/* Whether `op` or an operator below it is of this kind. Unlike op_walk(), it skips EXISTS. */
bool op_contains(const Op *op, OpKind kind);

/* Calls `visit` on each operator, inputs first, those in EXISTS too but not those in the tests of
 * paths. `visit` may overwrite the operator; what it puts there is not visited. */
void op_walk(Op *op, void (*visit)(Op *op, void *data), void *data);

/* op_walk() on the root and on the description. */
void query_walk(Query *query, void (*visit)(Op *op, void *data), void *data);
