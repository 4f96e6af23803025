/* Matches a rule body against the facts: a backtracking index nested-loop join with dynamic
 * ordering.
 *
 * Each step takes the atom with the fewest matches under the current bindings, which the sorted
 * indexes count exactly. That costs one lookup for each remaining atom and partial match, and no
 * intermediate result is stored. So the schema is joined first, a skewed class cannot spoil the
 * order for the others, and the largest atom comes last, where its matches are copied to the head
 * in bulk. Atoms whose only unbound variable is the same are intersected (intersect.h).
 *
 * A long body could repeat work that stored intermediate results would share. So once a variable
 * that took several values is no longer needed, the search memoises the bindings that still are.
 *
 * An eager step, such as a BIND, runs as soon as its inputs are bound, and the atoms that have its
 * result wait for it.
 *
 * Example: `?x a ?c . ?c rdfs:subClassOf ?d => ?x a ?d` loops over the few subclass triples, and
 * for each copies all the members of ?c to the delta buffer as members of ?d. */
#pragma once

#include "engine/base/tuple_table.h"
#include "rules/datalog/delta_buffer.h"
#include "rules/datalog/filters.h"
#include "rules/datalog/value_join.h"

/* One of `count` disjoint parts of a rule's matches, for one thread. */
typedef struct {
    unsigned index, count;
} JoinPartition;

/* Gets the values of the variables, and returns whether to go on. */
typedef bool (*MatchVisitor)(void *data, const Id *values);

/* For one thread. It must not move. */
typedef struct {
    const Facts *facts;
    FilterEvaluator filters;
    DeltaBuffer buffer;
    Id focus; /* If not NO_ID, the one subject that rules with PURPOSE_CHAIN infer about. */

    const PlanRule *rule;
    int delta_atom; /* The body atom that reads the delta, or -1 if all read every fact. */
    MatchVisitor visit;
    void *data;
    uint64_t wanted;        /* The variables that the head or the visitor reads. */
    uint64_t pending_steps; /* A bit for each eager step that is yet to run. */
    Id values[CLAUSE_MAX_VARIABLES];
    size_t steps, n_produced;
    TupleTable memo; /* The partial matches that this join has extended. */
    size_t n_memo_hits;
    /* The steps that the joins may still take, or SIZE_MAX. One that runs out stops, and leaves 0.
     */
    size_t allowance;
    bool stopped;
    bool joins_values; /* Some filter of the rule does. */
    ValueJoin value_join;
} RuleJoin;

/* `terms` has those of the facts. */
void join_init(RuleJoin *join, const ClosurePlan *plan, const Facts *facts, const Dict *terms);
void join_clear(RuleJoin *join);

/* Adds to the delta buffer the head of each match in which the atom at `delta_atom` is the first to
 * match a fact of the delta. Returns how many it added, duplicates included. */
size_t join_infer(RuleJoin *join, const PlanRule *rule, int delta_atom, JoinPartition partition);

/* Evaluates a filter of the rule with `value` for all its variables. */
bool join_test_filter(RuleJoin *join, const PlanRule *rule, const PlanFilter *filter, Id value);

/* Counts one step of work, and returns whether the join may go on. */
bool join_poll(RuleJoin *join);

typedef struct {
    const PlanRule *rule;
    int delta_atom;  /* As in RuleJoin. */
    uint64_t bound;  /* The variables whose values the caller has set. All others are NO_ID. */
    uint64_t wanted; /* Matches that differ only in other variables may be skipped. */
    MatchVisitor visit;
    void *data;
} JoinSearch;

/* Visits the matches of the atoms, the filters and the eager steps. For a rule with steps, here and
 * below, the join's FilterEvaluator needs a growing dictionary. */
void join_search(RuleJoin *join, const JoinSearch *request);

/* Visits each match among all facts; if `head` is not NULL, each that gives that triple. */
void join_visit(RuleJoin *join, const PlanRule *rule, const Triple *head, MatchVisitor visit,
                void *data);
