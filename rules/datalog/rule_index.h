/* Finds the joins of a semi-naive round in time that follows the delta, not the number of rules.
 *
 * Body atoms are hashed by their table, predicate and constant object. As with the watched literals
 * of a SAT solver, a rule with an atom that matches nothing is dormant and watches that atom alone.
 *
 * Example: `?p a owl:SymmetricProperty . ?x ?p ?y => ?y ?p ?x` costs nothing until a delta of
 * rdf:type has that object. From then on every delta of the graph's table starts a join. */
#pragma once

#include "rules/datalog/facts.h"
#include "rules/datalog/plan.h"

typedef struct {
    uint32_t rule;
    int delta_atom; /* The body atom that reads the delta. */
} JoinTask;

typedef struct RuleIndex RuleIndex;

RuleIndex *rule_index_new(Budget *budget);
void rule_index_free(RuleIndex *index);

/* Rules are numbered from 0. One gets no more tasks once `*retired`, unless that is NULL, is true.
 * Both must outlive the index. */
void rule_index_add(RuleIndex *index, const PlanRule *rule, const bool *retired);
size_t rule_index_count(const RuleIndex *index);
const PlanRule *rule_index_get(const RuleIndex *index, uint32_t number);

/* Appends the JoinTasks for the current delta. Call it once in every round. */
void rule_index_list_tasks(RuleIndex *index, const Facts *facts, GArray *tasks);
