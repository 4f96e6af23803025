/* Failed derivations (why-not provenance): instances of a rule that would conclude a triple if
 * their missing premises held.
 *
 * The axioms in a rule's body choose the instance, and the rest of the body is matched as far as it
 * goes (partial_match.h). A premise that an outline would fold (rules/proof/outline.h) is attempted
 * in turn, by the rule that defines it, so what is missing is always about named things.
 *
 * Example: for `:bob a :Student`, cax-eqc2 takes `:Student ≡ :Person and :takes some :Course`. The
 * attempt descends through cls-int1 and cls-svf1, to find that `:chess a :Course` is missing. */
#pragma once

#include "reasoner/local/partial_match.h"
#include "rules/proof/proof.h"

typedef struct Attempt {
    ProofStep step; /* Without its `premises`. */
    struct Attempt **premises;
    /* Over the leaves. Axioms count only as `n_inferred_axioms`. */
    size_t n_missing, n_held, n_inferred_axioms;
} Attempt;

typedef struct {
    BodySearch search;
    const ClosurePlan *plan;
    const char *const *vocabulary;
    Ontology ontology; /* The asserted graph, with a dictionary that has the goal. */
    Arena *arena;      /* Takes the attempts. */
} Attempter;

/* Appends an Attempt for each instance of the rule whose axioms all hold. */
void attempts_with_axioms(Attempter *attempter, const PlanRule *rule, Triple goal,
                          GPtrArray *attempts);

/* An instance of the rule that lacks one axiom and nothing else, or NULL. */
Attempt *attempt_without_axiom(Attempter *attempter, const PlanRule *rule, Triple goal);

/* Whether a triple, which may have NO_ID in any place, has the form of an axiom of the schema. */
bool attempt_is_axiom(const Attempter *attempter, Triple triple);
