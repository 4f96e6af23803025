/* Binding-time analysis: splits each rule into schema atoms, which are evaluated when a query is
 * rewritten, and data atoms, which become part of a path. It is linear in the size of the rules.
 *
 * A parameter is a variable that stands for a predicate, or for a class (the object of rdf:type).
 * A schema atom is one that helps to choose a parameter. Any split gives the same answers: it
 * decides only how much is done ahead of the data.
 *
 * Example: in `?r owl:someValuesFrom ?c ; owl:onProperty ?p . ?x ?p ?y . ?y a ?c => ?x a ?r`, the
 * parameters are ?p, ?c and ?r, and the first two atoms are schema atoms. */
#pragma once

#include "engine/base/idset.h"
#include "rules/datalog/program.h"

typedef struct {
    const PlanRule *rule;
    uint64_t parameters;
    uint32_t schema_atoms; /* One bit for each pattern of the body. */
    uint32_t given_atoms;  /* Atoms over the tables of equality, which are usually empty. */
    /* For a rule of property inheritance, `?a H ?b . ?x ?a ?y => ?x ?b ?y`: its atom over H. */
    const PlanPattern *hierarchy;
} SplitRule;

typedef struct {
    size_t n_rules;
    const SplitRule *rules;
} SplitTable;

/* Immutable, and safe to read from many threads. */
typedef struct {
    const RuleProgram *program;
    Id type;                  /* The predicate of class membership. */
    const SplitTable *tables; /* One for each of the program's. */
    size_t n_hierarchies;
    const SplitRule *const *hierarchies; /* The graph's rules of property inheritance. */
    const FrozenSet *schema_predicates;  /* Those of the schema atoms, but for `type`. */
    const FrozenSet *head_constants;     /* The terms that the rules can bring into a closure. */
    const FrozenSet *node_constants;     /* Those of them that may become subjects or objects. */
    bool computes_nodes;                 /* A step may bind a variable of a rule's head. */
    bool predicates_become_nodes; /* A rule may make a subject or an object of a predicate. */
    /* No definition walks the schema, for a target language with no nested paths. `n_hierarchies`
     * must then be 0. The pairs of `type` are opaque, and are to be asked for class by class. */
    bool never_walks;
} SplitProgram;

/* `type` may be NO_ID, if neither the data nor the rules have it. The arena owns the result. */
const SplitProgram *split_program_new(Arena *arena, const RuleProgram *program, Id type);

static inline bool split_is_on_graph(const SplitProgram *split, const PlanPattern *pattern)
{
    return split->program->tables[pattern->table].base == TABLE_GRAPH;
}

/* The variables of the rule's atoms that have a bit in `atoms`. */
uint64_t rule_variables(const PlanRule *rule, uint32_t atoms);

static inline uint32_t rule_all_atoms(const PlanRule *rule)
{
    return (uint32_t)((UINT64_C(1) << rule->n_patterns) - 1);
}
