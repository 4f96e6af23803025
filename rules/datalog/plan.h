/* A rule set as Datalog over ids.
 *
 * Facts are triples in numbered tables. The first table is the graph; the others are for helper
 * predicates, for the states of paths, and for what the engine notes on its own account. */
#pragma once

#include "rules/datalog/closure.h"

enum {
    TABLE_GRAPH,
    /* For each transitive predicate, some of its triples, whose chains give all the others. */
    TABLE_EDGES,
    TABLE_TRANSITIVE,   /* (p, p, p) for each predicate that is known to be transitive. */
    TABLE_CONTRADICTED, /* (n, n, n) once rules[n - 1], which has no head, has matched. */
    N_FIXED_TABLES,
};

/* A term, or the variable `var` where `term` is NO_ID. */
typedef struct {
    Id term;
    Var var;
} VarOrId;

/* For a table of pairs, where any one id will do. */
#define ONLY_PREDICATE ((VarOrId){.term = 1})

typedef struct {
    uint32_t table;
    VarOrId s, p, o;
} Pattern;

/* A FILTER, or where `expr` is NULL the test that `a` and `b` are different terms. */
typedef struct {
    uint64_t variables;
    VarOrId a, b;
    const Expr *expr;
    size_t number; /* Of `expr`, among all those of the plan. */
} Filter;

typedef enum {
    PURPOSE_CLAUSE,     /* A clause of the rule set. */
    PURPOSE_PATH_START, /* Says where a path is to be walked from. */
    PURPOSE_PATH_STEP,  /* Takes a path from one state to the next. */
    PURPOSE_CHAIN,      /* Adds one edge to a triple of a transitive predicate. */
} Purpose;

typedef struct {
    const Clause *clause; /* What it was made for. */
    Purpose purpose;
    size_t n_patterns;
    const Pattern *patterns;
    size_t n_filters;
    const Filter *filters;
    Pattern head;
} PlanRule;

struct ClosurePlan {
    Arena *arena;
    const Dict *terms;
    GPtrArray *helpers; /* For each table, its helper predicate or NULL. */
    GArray *axioms;     /* Of Pattern, with no variables. */
    GArray *rules;      /* Of PlanRule: the clauses as they are written. Proofs use these. */
    GArray *shortcuts;  /* Of PlanRule: rules with the same closure, which reach it sooner. */
    size_t n_filters;
};

static inline const PlanRule *plan_rule(const GArray *rules, size_t index)
{
    return &g_array_index(rules, PlanRule, index);
}

static inline uint64_t arg_variables(VarOrId arg)
{
    return arg.term ? 0 : UINT64_C(1) << arg.var;
}

static inline uint64_t pattern_variables(const Pattern *pattern)
{
    return arg_variables(pattern->s) | arg_variables(pattern->p) | arg_variables(pattern->o);
}

static inline bool arg_equal(VarOrId a, VarOrId b)
{
    return a.term == b.term && (a.term || a.var == b.var);
}

/* `values` has the value of each variable, or NO_ID. */
static inline Id arg_value(VarOrId arg, const Id *values)
{
    return arg.term ? arg.term : values[arg.var];
}

static inline Triple pattern_triple(const Pattern *pattern, const Id *values)
{
    return (Triple){arg_value(pattern->s, values), arg_value(pattern->p, values),
                    arg_value(pattern->o, values)};
}

/* ---- For the parts of the compiler ---- */

typedef struct {
    ClosurePlan *plan;
    Dict *terms;
    Budget *budget;
} Compiler;

VarOrId compiler_arg(const Compiler *compiler, VarOrTerm slot);

/* The number of a new table. `helper` is NULL for one that the rule set does not name. */
uint32_t compiler_add_table(const Compiler *compiler, const char *helper);

/* Adds a rule to `rules`, with copies of its arrays. */
void compiler_add_rule(const Compiler *compiler, GArray *rules, PlanRule rule);

/* Adds the rules that walk the clause's path atom `atom`, and returns the pattern that matches
 * their results. `others` are the patterns of the clause's atoms that are not paths. */
Pattern compile_path_atom(const Compiler *compiler, const Clause *clause, const Atom *atom,
                          const Pattern *others, size_t n_others);

/* Fills the plan's shortcuts from its rules. */
void compile_shortcuts(const Compiler *compiler);
