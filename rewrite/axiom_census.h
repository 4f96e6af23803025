/* Counts, by kind, the axioms that a rule set ignores in whole or in part.
 *
 * An axiom is ignored if no rule applies its term, if no rule reads one of its parts, or if it has
 * a class expression in a position where no rule uses that constructor. A constructor works in a
 * subclass if some rule that reads it concludes membership of the expression, and in a superclass
 * if some rule starts from that. All of this is read off the rules. The walk is memoised, so it is
 * linear in the size of the axioms.
 *
 * Example: under owl-rl, `:Parent ≡ :child some :Person` counts as "owl:someValuesFrom in a
 * superclass": cls-svf1 concludes that something is a parent, but no rule gives a parent a child.
 */
#pragma once

#include "engine/rdf/prefixes.h"
#include "rules/datalog/plan.h"
#include "rules/proof/expression.h"

typedef struct {
    const char *name;
    uint64_t count;
    const Graph *graph; /* Of the example. */
    Triple example;
} IgnoredKind;

typedef struct AxiomCensus AxiomCensus;

/* `vocabulary` is indexed by VocabRole. The result is the arena's. */
AxiomCensus *axiom_census_new(Arena *arena, const ClosurePlan *plan, const char *const *vocabulary,
                              const Prefixes *prefixes, Budget *budget);

/* Counts the axioms of `layer`, which is part of `graph`, unless `counted` has them too. Either
 * layer may be NULL. */
void axiom_census_add(AxiomCensus *census, const Graph *graph, const Layer *layer,
                      const Layer *counted);

/* Of IgnoredKind pointers, the most frequent first. */
const GPtrArray *axiom_census_kinds(AxiomCensus *census);
