/* The best partial match of a rule's body: the one with the fewest missing premises.
 *
 * It is a branch-and-bound search. Each level takes the atom that the bindings constrain most, and
 * tries a few of its matches. An atom with none is missing, and so is one that only a missing atom
 * could have bound. A filter or a step that fails counts as missing too. A step that
 * reads what a missing premise would have bound is left untested.
 *
 * Example: for `?x :takes ?y . ?y a :Course` with ?x = :bob, who takes only :chess, the second atom
 * is missing, with ?y = :chess. If :bob takes nothing, both are, and ?y has no value. */
#pragma once

#include "reasoner/local/premises.h"

typedef struct {
    const PlanRule *rule;
    Id values[CLAUSE_MAX_VARIABLES];
    uint32_t open;    /* A bit for each atom that is yet to be matched. */
    uint32_t missing; /* Likewise for those that have no match. */
    /* A bit for each step of the rule's plan. */
    uint64_t open_steps, passed_steps, failed_steps;
    uint64_t unknown; /* The results of the steps that have failed or are untested. */
    size_t cost;      /* The missing atoms, and the failing filters and steps. */
} PartialBody;

typedef struct {
    PremiseMatcher *matcher;
    Budget *budget;
    Id type;         /* The predicate of class membership. */
    size_t n_probes; /* That are left. At 0 no search has a result. */
    bool is_cut;     /* Set once a search has passed over some matches of a required atom. */
} BodySearch;

/* Binds the head to the places of `goal` that are not NO_ID. False if they do not unify. */
bool partial_body_start(PartialBody *body, const PlanRule *rule, Triple goal);

/* Appends to `bodies` the extensions of `body` that match all the atoms of `required`. */
void partial_body_require(BodySearch *search, const PartialBody *body, uint32_t required,
                          GArray *bodies);

/* Extends the body to all its open atoms, at the lowest cost. False if the search ran out. */
bool partial_body_complete(BodySearch *search, PartialBody *body);

/* Whether the filter's variables all have values, with which it fails. */
bool partial_body_fails(const BodySearch *search, const PartialBody *body,
                        const PlanFilter *filter);
