/* The intermediate representation (IR) of a rule set: Datalog over term ids.
 *
 * Facts are triples in numbered tables. The first table is the graph; the others hold helper
 * predicates, the NFA states of property paths, and the engine's own bookkeeping. */
#pragma once

#include "rules/datalog/closure_types.h"
#include "rules/datalog/congruence.h"

enum {
    TABLE_GRAPH,
    /* For each transitive predicate, a subset of its triples with the same transitive closure. */
    TABLE_REDUCTION,
    TABLE_TRANSITIVE,   /* (p, p, p) for each predicate that is known to be transitive. */
    TABLE_CONTRADICTED, /* (n, n, n) once rules[n - 1], which has no head, has matched. */
    TABLE_BRANCHING,    /* Has a fact once rules with PURPOSE_UNFOLDED are to stop. */
    N_FIXED_TABLES,
};

/* A term, or the variable `var` where `term` is NO_ID. */
typedef struct {
    Id term;
    Var var;
} VarOrId;

/* The placeholder predicate of a table that holds a binary relation. */
#define ONLY_PREDICATE ((VarOrId){.term = 1})

typedef struct {
    uint32_t table;
    VarOrId s, p, o;
} PlanPattern;

/* A FILTER, or where `expr` is NULL the test that `a` and `b` are different terms. */
typedef struct {
    uint64_t variables;
    VarOrId a, b;
    const Expr *expr;
    size_t number;     /* The index of `expr` among the plan's filter expressions. */
    bool joins_values; /* `expr` tests whether `a` and `b` have one value (value_join.h). */
    /* The variables of `expr` that specialisation has replaced. They are not among `variables`. */
    uint64_t replaced;
    const Id *constants; /* Their values, by variable. */
} PlanFilter;

typedef enum {
    PURPOSE_CLAUSE,     /* A clause of the rule set. */
    PURPOSE_PATH_START, /* Seeds a property path with its start nodes. */
    PURPOSE_PATH_STEP,  /* One transition of a property path's NFA. */
    PURPOSE_CHAIN,    /* Extends a triple of a transitive predicate by one edge of its reduction. */
    PURPOSE_COPY,     /* A replacement rule of a congruence that reads COPY (quotient_plan.h). */
    PURPOSE_ALIAS,    /* A variant of a rule, whose first atoms read ALIAS. */
    PURPOSE_UNFOLDED, /* Stands in for a helper that walks a list (unfolded_plan.h). */
} RulePurpose;

typedef struct {
    const RuleStep *source;
    size_t number;  /* The index of its expression among the plan's. */
    uint64_t needs; /* For an eager step: the variables that must be bound before it runs. */
    size_t n_branches;
    const struct PlanRule *branches; /* Their heads are placeholders. */
} PlanStep;

/* The steps of a body. An eager one runs in the join, as soon as its inputs are bound. The late
 * ones run in their order on each match of the join: those that are not monotone, and those that
 * read their results. */
typedef struct {
    size_t count, n_eager;
    const PlanStep *items;   /* The eager ones come first. */
    uint64_t variables;      /* Those that a step reads or binds. */
    uint64_t late_variables; /* The same for the late steps alone. */
    bool defers;             /* Some step is not monotone. */
    PlanPattern conclusion;  /* The rule's head, before magic sets rename or project it. */
} PlanSteps;

typedef struct PlanRule {
    const Clause *clause; /* The clause that it was compiled from. */
    RulePurpose purpose;
    size_t n_patterns;
    const PlanPattern *patterns;
    size_t n_filters;
    const PlanFilter *filters;
    PlanPattern head;
    const PlanSteps *steps; /* NULL for a Horn clause. */

    /* In a quotient plan: the rule or the branch that it stands for. */
    const struct PlanRule *written;
    /* In a quotient plan: the variables for which one name of a class is not as good as another. In
     * the branch of a step that counts: those that tell its matches apart. */
    uint64_t exact_variables;
} PlanRule;

/* What a quotient plan knows of its congruence. */
typedef struct {
    Congruence congruence;
    Id predicate;
    uint32_t copy_table, alias_table;
    size_t n_constants;
    const Id *constants; /* Those of the rules and axioms, outside name columns. Ascending. */
    const bool *is_read; /* For each constant, whether some body has it. */
} PlanEquality;

typedef struct SharedVariants SharedVariants;

struct ClosurePlan {
    Arena *arena;
    const Dict *terms;
    Dict *growing; /* The same while evaluations may add to it (generated_terms.h), else NULL. */
    const Prefixes *prefixes; /* For messages. */
    Id type;                  /* The predicate of class membership, or NO_ID if no rule has it. */
    bool generates_terms;     /* Some rule does. */
    bool needs_strata;        /* Some rule is not monotone. */
    GPtrArray *helpers;       /* For each table, its helper predicate or NULL. */
    GArray *axioms;           /* Of PlanPattern, with no variables. */
    GArray *rules;            /* Of PlanRule: the clauses, not yet optimised. Proofs use these. */
    GArray *optimised_rules;  /* Of PlanRule: equivalent rules, which the fixpoint runs. */
    IdVec unfolded;           /* The tables of which those derive only part (unfolded_plan.h). */
    size_t n_filters;
    SharedVariants *variants;
    /* For each filter: 0, or the end of a dictionary of which no term passes it. */
    _Atomic(Id) *rejected_below;
    ClosurePlan *quotient; /* The same set over representatives (quotient_plan.h), or NULL. */
    const PlanEquality *equality; /* NULL unless this is a quotient plan. */
};

static inline const ClosurePlan *plan_over_representatives(const ClosurePlan *plan)
{
    return plan->quotient ? plan->quotient : plan;
}

/* Whether it is COPY or ALIAS. */
static inline bool plan_is_equality_table(const ClosurePlan *plan, uint32_t table)
{
    return plan->equality &&
           (table == plan->equality->copy_table || table == plan->equality->alias_table);
}

static inline const PlanRule *plan_rule(const GArray *rules, size_t index)
{
    return &g_array_index(rules, PlanRule, index);
}

static inline uint64_t arg_variables(VarOrId arg)
{
    return arg.term ? 0 : UINT64_C(1) << arg.var;
}

typedef enum {
    PLACE_SUBJECT,
    PLACE_PREDICATE,
    PLACE_OBJECT,
    N_PLACES,
} TriplePlace;

static inline VarOrId pattern_arg(const PlanPattern *pattern, TriplePlace place)
{
    return place == PLACE_SUBJECT ? pattern->s : place == PLACE_OBJECT ? pattern->o : pattern->p;
}

static inline uint64_t pattern_variables(const PlanPattern *pattern)
{
    return arg_variables(pattern->s) | arg_variables(pattern->p) | arg_variables(pattern->o);
}

/* The variables of the rule's own atoms. */
static inline uint64_t rule_atom_variables(const PlanRule *rule)
{
    uint64_t variables = 0;
    for (size_t i = 0; i < rule->n_patterns; i++)
        variables |= pattern_variables(&rule->patterns[i]);
    return variables;
}

/* The variables that the rule's filters and steps read or bind. */
static inline uint64_t rule_tested_variables(const PlanRule *rule)
{
    uint64_t variables = rule->steps ? rule->steps->variables : 0;
    for (size_t i = 0; i < rule->n_filters; i++)
        variables |= rule->filters[i].variables;
    return variables;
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

static inline Triple pattern_triple(const PlanPattern *pattern, const Id *values)
{
    return (Triple){arg_value(pattern->s, values), arg_value(pattern->p, values),
                    arg_value(pattern->o, values)};
}
