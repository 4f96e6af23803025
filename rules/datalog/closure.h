/* Materialisation: the closure of a graph under a rule set. This is the entry point of the Datalog
 * engine. closure_plan.c compiles the rules to the IR of plan.h, fixpoint.h evaluates them, and
 * export.h turns the derived facts into triples. */
#pragma once

#include "rules/datalog/closure_types.h"
#include "rules/language/ruleset.h"

/* Adds the set's terms to `terms`, which must also hold the terms of each graph to be closed and
 * may not grow during a closure. The set and the dictionary must outlive the plan. For a set that
 * makes terms, see generated_terms.h. */
ClosurePlan *closure_plan_new(const RuleSet *rules, Dict *terms, Budget *budget, GError **error);
void closure_plan_free(ClosurePlan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ClosurePlan, closure_plan_free)

typedef struct {
    /* Called on the caller's thread after each round, with the triples found so far, or NULL. */
    void (*progress)(void *data, size_t round, size_t n_inferred);
    void *data;
    const Prefixes *prefixes; /* To shorten the facts of contradictions, or NULL. */
    /* Use representatives if the set has a congruence. A base must be made with the same choice. */
    bool merges_terms;
    bool makes_base; /* Keep what is needed to use the result as a `base`. */
    /* For incremental evaluation: the closure of the graph's first layers, made with `makes_base`
     * and free of contradictions; or NULL. The result then has only what the base lacks, and the
     * work does not grow with the size of the base. The rules must be monotone. */
    const Closure *base;
} ClosureOptions;

/* `options` may be NULL. A contradiction is no error. Past the budget's memory limit, the error
 * names the rule that was producing most. */
Closure *closure_new(const ClosurePlan *plan, const Graph *graph, const ClosureOptions *options,
                     Budget *budget, GError **error);
void closure_free(Closure *closure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Closure, closure_free)
