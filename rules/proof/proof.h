/* Proof trees (why-provenance): one derivation of a triple from a graph and a rule set. */
#pragma once

#include "rules/datalog/closure.h"

typedef enum {
    PROOF_ASSERTED,
    PROOF_AXIOM,
    PROOF_RULE,
} ProofKind;

typedef struct {
    ProofKind kind;
    /* Terms. An intermediate step may be a generalised triple, or have a helper predicate. */
    const char *subject, *predicate, *object;
    const char *parameter; /* Of a helper with three places, `s helper (parameter o)`, or NULL. */
    const char *rule;      /* For PROOF_RULE, the rule's name. */
    /* The steps that match the rule's patterns, in the rule's order. A path pattern has one for
     * each triple along the path. */
    size_t n_premises;
    const size_t *premises;
} ProofStep;

/* steps[0] is the triple that was asked about; there are no steps if it does not follow. A step
 * may serve several others, but never itself. A proof can be too deep to walk by recursion. */
typedef struct {
    Arena *arena; /* Holds all of it, the texts too. */
    size_t n_steps;
    const ProofStep *steps;
} Proof;

/* `triple` is three terms, which the plan's dictionary need not have. */
Proof *proof_new(const ClosurePlan *plan, const Graph *graph, const char *const triple[3],
                 Budget *budget, GError **error);
void proof_free(Proof *proof);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Proof, proof_free)

/* The proof as a tree, a line for each step. `prefixes` may be NULL. Free it with g_free(). */
char *proof_format(const Proof *proof, const Prefixes *prefixes);
