/* Proof trees (why-provenance): one derivation of a triple from a graph and a rule set. */
#pragma once

#include "rules/datalog/closure.h"
#include "rules/proof/expression.h"

typedef enum {
    PROOF_ASSERTED,
    PROOF_AXIOM,
    PROOF_RULE,
    PROOF_HOLDS,   /* It follows, and its own proof is left out. */
    PROOF_MISSING, /* In a near miss: its conclusion, or a premise that does not hold. */
    /* The rest are conditions: what a rule's instance needs besides its premises. */
    PROOF_ABSENT,
    PROOF_COMPUTED,
    PROOF_COUNTED,
} ProofKind;

typedef struct ProofStep {
    ProofKind kind;
    /* Terms. An intermediate step may be a generalised triple, or have a helper predicate. */
    const char *subject, *predicate, *object;
    const char *parameter; /* Of a helper with three places, `s helper (parameter o)`, or NULL. */
    const char *text;      /* In place of the terms, for a step that is no triple. */
    const char *rule;      /* The name of the rule that cites the premises. */
    /* The steps that match the rule's patterns, in the rule's order. A path pattern has one for
     * each triple along the path. */
    size_t n_premises;
    const size_t *premises;
    size_t n_conditions;
    const struct ProofStep *conditions; /* Each has only a kind and a text. */
} ProofStep;

/* steps[0] is the triple that was asked about; there are no steps if it does not follow. A step
 * may serve several others, but never itself. A proof can be too deep to walk by recursion. */
typedef struct {
    Arena *arena; /* Holds all of it, the texts too. */
    size_t n_steps;
    const ProofStep *steps;
    Ontology ontology; /* Borrowed: what it was proved from. */
} Proof;

/* Whether the predicate is a helper of a built-in rule set. */
static inline bool is_built_in_helper(const char *predicate)
{
    return g_str_has_prefix(predicate, "<urn:rhopath:");
}

/* The kind of condition that a step of a rule is, in an instance with these values. */
ProofKind proof_condition_kind(const RuleStep *step, const Id *values);

/* Whether the step is a triple of an RDF list. */
bool proof_step_is_list_link(const ProofStep *step);

/* `triple` is three terms, which the plan's dictionary need not have. */
Proof *proof_new(const ClosurePlan *plan, const Graph *graph, const char *const triple[3],
                 Budget *budget, GError **error);
void proof_free(Proof *proof);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Proof, proof_free)

typedef struct {
    size_t limit;
    bool proves_facts; /* Else an inferred fact is a step of kind PROOF_HOLDS. */
    Arena *arena;      /* Takes the proofs. */
    GPtrArray *proofs; /* Gets a Proof for each contradiction. Its step 0 has no terms. */
    bool more;         /* Set if some matches were not looked at. */
} Refutations;

/* Materialises the graph, and proves its contradictions. */
bool proofs_of_contradictions(const ClosurePlan *plan, const Graph *graph, Refutations *found,
                              Budget *budget, GError **error);

/* The proof's outline (outline.h) as a tree. `prefixes` may be NULL. Free it with g_free(). */
char *proof_format(const Proof *proof, const Prefixes *prefixes);
