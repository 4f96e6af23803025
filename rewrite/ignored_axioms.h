/* Finds an OWL axiom that a rule set ignores, and that a triple pattern depends on.
 *
 * An OWL term is ignored if a rule of owl-rl reads it and no rule of the set does. The search is
 * backward chaining over the schema alone, breadth first. From a class or property, each rule of
 * the set that can conclude it leads to those of its body. It ends at the first for which a rule of
 * owl-rl has a match of its schema atoms, one of which has an ignored term.
 *
 * It is advice, and need not be complete: it reads stored triples, skips filters, and has a limit
 * on its steps. If the graph's dictionary has no ignored term, it does nothing.
 *
 * Example: under rhodf, `?x a :Device` leads by `:isPointOf rdfs:range :Device` to :isPointOf.
 * There prp-inv1 matches `:hasPoint owl:inverseOf :isPointOf`. */
#pragma once

#include "engine/store/graph.h"
#include "rules/language/ruleset.h"

/* Immutable, and safe to use from many threads. */
typedef struct AxiomFinder AxiomFinder;

/* `type` is the set's term for rdf:type. The result is the arena's. */
const AxiomFinder *axiom_finder_new(Arena *arena, const RuleSet *set, const char *type,
                                    const Dict *terms);

/* Whether no graph over the dictionary has an ignored axiom. */
bool axiom_finder_is_idle(const AxiomFinder *finder);

/* Both take a pattern in which NO_ID is any term, and count `*steps` down, to stop at 0. They
 * return a triple of the axiom, whose subject is NO_ID if there is none. */

/* An axiom of a class or property that the pattern reaches. */
Triple axiom_finder_search(const AxiomFinder *finder, const Graph *graph, Triple pattern,
                           size_t *steps);

/* An axiom about the pattern's own terms, such as another name for its subject. */
Triple axiom_finder_probe(const AxiomFinder *finder, const Graph *graph, Triple pattern,
                          size_t *steps);

/* Calls `visit` on the predicate of each step of the path, or on NULL for any predicate. */
void path_walk_predicates(const Path *path, void (*visit)(const char *predicate, void *data),
                          void *data);
