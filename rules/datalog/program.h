/* A Datalog program for goal-directed evaluation: for each table, the rules that derive it. */
#pragma once

#include "engine/store/layer.h"
#include "rules/datalog/plan.h"

typedef struct {
    uint32_t base; /* The plan's table, of which this one holds a subset. */
    bool stored;   /* It holds the graph's own triples too. */
    bool given;    /* It has no rules: its facts are supplied, as the axioms are. */
    /* Each predicate has at most one fact for each subject. For a goal that binds neither end, a
     * body atom over it is demanded whole, without sideways information passing. */
    bool unary;
    size_t n_rules;
    /* In a body, a pattern's `table` is one of the program's. In a head it means nothing. */
    const PlanRule *const *rules;
} ProgramTable;

/* Immutable, and safe to read from many threads. */
typedef struct RuleProgram {
    const ClosurePlan *plan;
    size_t n_tables;
    /* Starts with the plan's tables, under their numbers and with all their facts. */
    const ProgramTable *tables;
    uint32_t stored_table; /* The graph's own triples, and no rules. */
    uint32_t axiom_table;  /* Given: the axioms of the graph's table. One rule copies them there. */
    const Layer *axioms;   /* Its facts, or NULL. */
    /* With a congruence: the same, and the rules that conclude its predicate. Else NULL. */
    const struct RuleProgram *with_equations;

    /* The graph is a part of a larger one. Each read of it is then a demand, so that the read set
     * has the bindings of the read and not only its constants. */
    bool is_external;
    Id lookup_only; /* NO_ID, or a predicate that a rule reads last unless an end is bound. */
} RuleProgram;

/* As the predicate of a fact of COPY: the fact is an equation with a literal as its subject, which
 * a graph cannot store. */
#define HIDDEN_EQUATION ((VarOrId){.term = 2})

/* The plan's rules, less those that find contradictions and those that others make redundant. Each
 * body atom reads a restricted table where part of its table is enough. The arena owns the result,
 * and the plan must outlive it.
 *
 * For a set with a congruence it takes the rules over representatives (quotient_plan.h), with COPY
 * and ALIAS as given tables, and leaves out those that conclude the congruence's predicate. Such a
 * program is complete only on a graph from merged_graph_new(), which has all their conclusions. */
const RuleProgram *rule_program_new(Arena *arena, const ClosurePlan *plan);

/* The same with a congruence's rules as they are written. It is complete on any graph, and derives
 * every fact once for each combination of names. */
const RuleProgram *rule_program_as_written(Arena *arena, const ClosurePlan *plan);

/* For a plan with a quotient: `with_equations`, for a graph that is merged already. The rules that
 * need an equation with a literal are dead unless the graph has one. */
const RuleProgram *rule_program_of_equations(Arena *arena, const ClosurePlan *plan);
