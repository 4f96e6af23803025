/* One step of a proof: turns a fact into an instance of a rule as it is written, and its premises.
 *
 * Without equality that is the fact's derivation. Over representatives, the fact to prove may not
 * be stored, and its derivation may use rules that nobody wrote. So each fact comes with a witness:
 * a stored fact that differs from it only by equal terms. The witness's derivation is replayed with
 * the fact's own names. Where that is impossible (an asserted triple, a constant, a filtered
 * variable) a replacement rule of the congruence changes one term. An equation is proved from an
 * equality chain by symmetry and a balanced tree of transitivity.
 *
 * Example: with `:a a :C . :C subClassOf :D . :a P :b`, the fact `:b a :D` has the witness `:a a
 * :D`. It follows by the subclass rule from `:b a :C`, and that by replacement from `:a a :C`. */
#pragma once

#include "rules/proof/derivation.h"

typedef struct {
    TableFact fact;
    Triple witness; /* In the fact's table. Zero for an equation that is to be proved by a chain. */
    bool replays;   /* It is an equation, but is to be proved from its witness. */
    /* For part of a chain that has been found: its terms, from the fact's subject to its object. */
    const Id *chain;
    size_t n_links;
} Claim;

typedef struct {
    const Clause *clause; /* NULL for an asserted fact or an axiom, and if the budget fails. */
    size_t n_premises;
    Claim premises[CLAUSE_MAX_ATOMS];
    Id values[CLAUSE_MAX_VARIABLES]; /* For the clause's steps. */
    const PlanSteps *steps;          /* Those steps as the plan runs them, or NULL. */
} Inference;

/* The claim of a fact, in a normal form, so that equal claims can share a proof. */
Claim claim_new(const RankedFacts *facts, TableFact fact, Triple witness);

/* The arena takes the chains of the premises. The premises of a rule that starts a path are left
 * out, as the rule with the path cites them. */
Inference inference_find(const RankedFacts *facts, Claim claim, Arena *arena);

/* The premises of a match of a rule's body. `values` is the match as it is stored, and `names` has
 * the name to use for each variable. */
Inference inference_of_match(const RankedFacts *facts, const PlanRule *rule, const Id *values,
                             Id *names);
