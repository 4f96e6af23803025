/* Matches the body of a rule against the facts.
 *
 * There is no fixed order of joins. At each point it takes the pattern with the fewest matches
 * under the values so far, which the sorted indexes count exactly. So the schema is joined first,
 * one skewed class cannot spoil the order for the others, and the largest pattern comes last, where
 * its matches go to the head in one sweep. Patterns that leave only the same variable open are
 * intersected. */
#pragma once

#include "rules/datalog/delta_buffer.h"
#include "rules/datalog/filters.h"

/* One of `count` parts of a rule's matches. */
typedef struct {
    unsigned index, count;
} Share;

/* Gets the values of the variables, and returns whether to go on. */
typedef bool (*MatchVisitor)(void *data, const Id *values);

/* For one thread. It must not move. */
typedef struct {
    const Facts *facts;
    Filters filters;
    Sink sink;
    Id focus; /* If not NO_ID, the one subject that rules with PURPOSE_CHAIN infer about. */

    const PlanRule *rule;
    int fresh;
    MatchVisitor visit;
    void *data;
    Id values[CLAUSE_MAX_VARIABLES];
    size_t steps, n_produced;
    bool stopped;
} Join;

void join_init(Join *join, const ClosurePlan *plan, const Facts *facts);
void join_clear(Join *join);

/* Gives the sink the heads of the matches in which the pattern at `fresh` is the first to match a
 * fact of the last round. Returns how many it gave, repeats included. */
size_t join_infer(Join *join, const PlanRule *rule, int fresh, Share share);

/* Visits each match among all facts; if `head` is not NULL, each that gives that triple. */
void join_visit(Join *join, const PlanRule *rule, const Triple *head, MatchVisitor visit,
                void *data);
