/* Demand-driven evaluation of a program on one graph: derives only what the goals so far need. */
#pragma once

#include "engine/store/graph.h"
#include "rules/datalog/program.h"
#include "rules/datalog/term_classes.h"

/* Bits for the places of a goal. */
enum {
    GOAL_SUBJECT = 1,
    GOAL_PREDICATE = 2,
    GOAL_OBJECT = 4,
};

/* A triple pattern over one table. */
typedef struct {
    uint32_t table;
    Triple key;       /* NO_ID leaves a place free. */
    unsigned ignored; /* Free places that only need some value. They are NO_ID in the answers. */
} Goal;

/* For one thread. After its budget has failed, its answers may be partial. */
typedef struct Demand Demand;

/* Cheap: it does no work before the first goal. All arguments must outlive the result. */
Demand *demand_new(const RuleProgram *program, const Graph *graph, Budget *budget);
void demand_free(Demand *demand);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Demand, demand_free)

/* Derives all answers to the goals, in one fixpoint. A goal that has been solved, or that a solved
 * goal subsumes, costs a look-up. Ids may be newer than the plan's dictionary, or be no terms at
 * all in the predicate's place. Returns false if the budget has failed. */
bool demand_solve(Demand *demand, const Goal *goals, size_t count);

/* As the first call on a graph without an Equality: solves the goal of all facts of the
 * congruence's predicate, and meanwhile merges the terms that they equate. */
bool demand_solve_merging(Demand *demand, Goal equations, TermClasses *classes);

/* Stratifies the rules now, which otherwise waits until a goal needs it. Returns false if the
 * budget fails, as it does if they have a cycle through a negation or an aggregate. */
bool demand_stratify(Demand *demand);

/* Appends the answers to a solved goal, each once: subject, predicate and object. They are
 * generalised triples. */
void demand_answers(Demand *demand, Goal goal, IdVec *triples);

/* Appends patterns, as three ids with NO_ID for any term. Every answer so far would be the same on
 * a graph with further triples that match none of them. */
void demand_read_set(const Demand *demand, IdVec *patterns);

/* The number of facts derived so far, those of magic predicates included. */
size_t demand_n_facts(const Demand *demand);

/* budget_check(), where an error about a limit names the rule that produced most. */
bool demand_check(const Demand *demand, GError **error);
