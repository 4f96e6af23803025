/* Recognises, by the shape of a set's rules, a predicate that is a congruence: symmetric,
 * transitive, and such that a term can replace an equal one in each position of any triple.
 *
 * Either none of the five rules has a FILTER, or each has exactly these `!isLiteral` tests:
 *
 *     ?x P ?y             => ?y P ?x      of ?y
 *     ?x P ?y . ?y P ?z   => ?x P ?z      of ?y
 *     ?s P ?t . ?s ?p ?o  => ?t ?p ?o     of ?s and ?t
 *     ?p P ?t . ?s ?p ?o  => ?s ?t ?o     of ?p and ?t
 *     ?o P ?t . ?s ?p ?o  => ?s ?p ?t     of ?o */
#pragma once

#include "rules/language/ruleset.h"

typedef enum {
    ROLE_SUBJECT, /* The three replacement rules, in the order of the positions. */
    ROLE_PREDICATE,
    ROLE_OBJECT,
    ROLE_SYMMETRY,
    ROLE_TRANSITIVITY,
    N_ROLES,
} CongruenceRole;

typedef struct {
    const char *predicate;
    bool excludes_literals; /* The rules have the tests, so no literal is in a class. */
    const Clause *clauses[N_ROLES];
    const RuleSet *set;
} Congruence;

/* Returns whether the set has one. Of several it takes the first. */
bool congruence_find(const RuleSet *set, Congruence *congruence);

/* The clause's role, or N_ROLES if it has none. A set may have several clauses for one role. */
CongruenceRole congruence_role(const Congruence *congruence, const Clause *clause);

/* Whether the clause can match only in a graph that makes a term equal to a literal: it has `?x P
 * ?y` with the tests `!isLiteral(?x)` and `isLiteral(?y)`, or a helper that only such clauses
 * derive. */
bool congruence_needs_literal(const Congruence *congruence, const Clause *clause);

/* The bit of ?v if the filter is `isLiteral(?v)`, or with `negated` `!isLiteral(?v)`; else 0. */
uint64_t literal_test_variable(const Expr *filter, bool negated);
