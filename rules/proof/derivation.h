/* A fixpoint that records each fact's rank, the round in which it appeared, and the search for one
 * rule instance that derives a fact from facts of lower rank.
 *
 * Every derived fact has such an instance, so a backward search cannot loop. The search prefers the
 * instance with the lowest ranks, and costs one join with each rule.
 *
 * Example: with only the rule rdfs9 and the triples `x a A`, `A subClassOf B` and `B subClassOf C`,
 * round 1 derives `x a B` and round 2 `x a C`, from `B subClassOf C` and `x a B`. */
#pragma once

#include "rules/datalog/merge_terms.h"

typedef struct {
    uint32_t table;
    Triple triple;
} TableFact;

enum {
    RANK_ASSERTED,
    RANK_AXIOM, /* A fact that round r derives has this rank plus r. */
};

#define RANK_UNKNOWN SIZE_MAX

typedef struct {
    const ClosurePlan *plan;
    Budget *budget;
    Fixpoint *fixpoint;
    TermClasses *classes; /* NULL unless the plan is a quotient plan. */
    KeyMap ranks;         /* From table and predicate to a KeyMap from subject and object. */
} RankedFacts;

/* `focus` is as for fixpoint_new(). */
RankedFacts ranked_facts_start(const ClosurePlan *plan, const Graph *graph, Id focus,
                               Budget *budget);
void ranked_facts_clear(RankedFacts *facts);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RankedFacts, ranked_facts_clear)

/* Runs until it has the triple, or the same over representatives, and sets `found` to that fact.
 * Returns false if the fixpoint ends without. */
bool ranked_facts_reach(RankedFacts *facts, Triple triple, TableFact *found);

size_t ranked_facts_rank(const RankedFacts *facts, TableFact fact);

typedef struct {
    const PlanRule *rule; /* NULL for an asserted fact or an axiom, and if the budget fails. */
    Id values[CLAUSE_MAX_VARIABLES];
} Derivation;

Derivation derivation_find(const RankedFacts *facts, TableFact fact);

/* The match of a branch of an OPTIONAL that gave a rule's instance these `values`. Its `rule` is
 * the branch, or NULL if the OPTIONAL matched nothing. */
Derivation derivation_of_optional(const RankedFacts *facts, const PlanStep *step, const Id *values);

static inline TableFact fact_of(const PlanPattern *pattern, const Id *values)
{
    return (TableFact){pattern->table, pattern_triple(pattern, values)};
}
