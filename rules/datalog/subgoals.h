/* The state of demand-driven evaluation: where the engine keeps the demands for each table of a
 * program and their answers, and which kinds of demand have their rules.
 *
 * An adornment says which places of a goal are bound and which are ignored. A view has one table of
 * magic facts for each adornment, and one table of answers for each set of ignored places. Both
 * have PLACEHOLDER in the places that they do not use.
 *
 * Example: the goal (:a, :p, ?) is the fact (:a, :p, PLACEHOLDER) in the magic table for a bound
 * subject and predicate. All facts of that table with the predicate :p are one subgoal. */
#pragma once

#include "rules/datalog/demand.h"
#include "rules/datalog/fixpoint.h"

#define PLACEHOLDER ((Id)1)

enum {
    GOAL_ENDS = GOAL_SUBJECT | GOAL_OBJECT,
    N_PLACE_SETS = 8,
};

/* GOAL_ bits. No place is in both sets. */
typedef struct {
    unsigned bound, ignored;
} Adornment;

/* A table of the program, or its edges: the same without its transitivity rules. */
typedef struct {
    uint32_t table;
    bool edges;
    uint32_t answers[N_PLACE_SETS];             /* By ignored places; 0 until it is needed. */
    uint32_t magic[N_PLACE_SETS][N_PLACE_SETS]; /* By bound and ignored places; likewise. */
} View;

/* The demands on a view with one adornment and one predicate. */
typedef struct {
    View *view;
    Adornment adornment;
    Id predicate; /* NO_ID unless it is bound. */
    bool retired; /* Another subgoal subsumes it, so its rules no longer run. */
} Subgoal;

/* Initialise with subgoals_init(). */
typedef struct {
    const RuleProgram *program;
    const Graph *graph;
    Budget *budget;
    Fixpoint *fixpoint;
    Arena *arena;
    size_t bytes;       /* Charged for the arena. */
    KeyMap views;       /* By the table plus one, and whether it is for edges. */
    KeyMap magic;       /* From a magic table to a Subgoal with no predicate, as a template. */
    KeyMap subgoals;    /* By the magic table and the predicate of their magic facts. */
    KeyMap heads;       /* To a RuleList, from the table plus one and the heads' predicate. */
    KeyMap indexed;     /* The tables, plus one, whose rules are in `heads`. */
    uint32_t identity;  /* A table of facts (t, t, t), which bind a variable to a term; or 0. */
    uint32_t triggers;  /* A table with a predicate for each suspended rewrite (magic.c); or 0. */
    KeyMap suspended;   /* By that predicate. */
    bool merges_terms;  /* COPY and ALIAS may still grow. */
    IdVec direct_reads; /* Patterns on the graph that rules read without a demand. */
} Subgoals;

typedef struct RuleList {
    const PlanRule *rule;
    const struct RuleList *next;
} RuleList;

/* `budget` may be NULL. */
void subgoals_init(Subgoals *state, const RuleProgram *program, const Graph *graph, Budget *budget);
void subgoals_clear(Subgoals *state);

/* Zeroed memory that counts against the budget, until subgoals_clear(). */
void *subgoals_alloc(Subgoals *state, size_t bytes);

View *subgoals_view(Subgoals *state, uint32_t table, bool edges);

/* The engine's tables, which are made on first use. */
uint32_t subgoals_answer_table(Subgoals *state, View *view, unsigned ignored);
uint32_t subgoals_magic_table(Subgoals *state, View *view, Adornment adornment);

/* The table's rules whose heads have this predicate, or with NO_ID a variable one. */
const RuleList *subgoals_rules(Subgoals *state, uint32_t table, Id predicate);

/* The subgoal of a relation of magic facts that had none so far, else NULL. */
Subgoal *subgoals_open(Subgoals *state, const DerivedRelation *relation);

/* Whether another subgoal, with the same ignored places and no bound end, has all the answers. */
bool subgoals_is_subsumed(const Subgoals *state, const Subgoal *subgoal);

/* Whether all facts with this predicate, or with any if it is NO_ID, are demanded. */
bool subgoals_has_whole(const Subgoals *state, const View *view, Id predicate, unsigned ignored);

/* Retires the rules of the subgoals that this one subsumes. */
void subgoals_retire_subsumed(Subgoals *state, const Subgoal *subgoal);
