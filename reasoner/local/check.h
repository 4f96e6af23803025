/* The inside of a RhoCheck, and the check of loaded data. */
#pragma once

#include "reasoner/core/reasoner.h"
#include "rhopath/check.h"
#include "rules/proof/outline.h"

enum {
    N_FINDING_KINDS = RHO_FINDING_IGNORED + 1
};

typedef struct {
    const char *name, *graph;           /* As rho_check_name() and rho_check_graph() give them. */
    const char *name_text, *graph_text; /* The same for people. */
    uint64_t n_axioms;
    /* The facts are the premises of line 0, whose rule is NULL unless it is a contradiction. */
    Outline outline;
} Finding;

struct RhoCheck {
    Arena *arena; /* Owns the rest. */
    const char *rules_name;
    bool can_contradict; /* Some rule concludes false. */
    bool has_proofs;
    bool more;                         /* There may be more contradictions. */
    GArray *findings[N_FINDING_KINDS]; /* Of Finding. */
};

/* As rho_reasoner_check(), with a task. */
RhoCheck *local_check(const RhoReasoner *reasoner, size_t limit, bool proofs, RhoTask *task,
                      GError **error);
void check_free(RhoCheck *check);

static inline const Finding *check_finding(const RhoCheck *check, RhoFinding kind, size_t index)
{
    return &g_array_index(check->findings[kind], Finding, index);
}

/* NULL after the last. */
static inline const OutlineLine *finding_fact(const Finding *finding, size_t index)
{
    const OutlineLine *lines = finding->outline.lines;
    return index < lines->n_premises ? &lines[lines->premises[index]] : NULL;
}
