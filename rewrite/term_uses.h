/* Data-flow analysis over the rules of a plan: what they do with a term that one atom matches.
 *
 * It follows the term through the columns of helper predicates, breadth first, and visits each
 * column once. A helper whose pairs become rdf:type or rdfs:subClassOf triples counts as membership
 * itself. The result for each variable of an atom is memoised.
 *
 * Example: under relation-graph, the ?r of `?r owl:someValuesFrom ?d` goes into rg:exists. One rule
 * that reads that concludes `?c rg:below ?r`, and another starts from it, so ?r is used in both. */
#pragma once

#include "rules/datalog/plan.h"

typedef enum {
    USE_CONCLUDES_MEMBER = 1 << 0, /* A rule concludes membership of the term. */
    USE_NEEDS_MEMBER = 1 << 1,     /* A rule starts from that. */
    USE_BEYOND_SCHEMA = 1 << 2,    /* It leads to more than further axioms and datatype tests. */
} TermUse;

typedef struct TermUses TermUses;

/* `vocabulary` is indexed by VocabRole. The result is the arena's. */
TermUses *term_uses_new(Arena *arena, const ClosurePlan *plan, const char *const *vocabulary);

/* The TermUse bits for one place of `atom`, which is in the body of `rule`. */
unsigned term_uses_find(TermUses *uses, const PlanRule *rule, const PlanPattern *atom,
                        TriplePlace place);
