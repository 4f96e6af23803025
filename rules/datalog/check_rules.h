/* Rules that find the contradictions in a closure that is already materialised.
 *
 * A stored closure has only RDF triples. Contradiction rules may also match helper facts and
 * generalised triples (a literal subject, or a predicate that is no IRI), so those are derived
 * again, and nothing else is. This specialises the program with respect to the head:
 *
 *  1. Contradiction rules and rules for helpers stay as they are. But a helper that only passes its
 *     subject on to the subject of a triple is derived only for literal subjects.
 *  2. Any other rule gets a variant for each way in which its head can be a generalised triple.
 *     The variant tests for that, and concludes the helper G. One more rule copies G to the graph.
 *  3. A body atom that the test forces to be generalised too reads G, which is small, in place of
 *     the graph.
 *  4. The rules of a congruence (congruence.h) also stay, so that equal terms are merged and a
 *     contradiction is reported once, not under each name.
 *
 * The result has at most three clauses for each one of the set. The data is still scanned by rules
 * that move an object into the subject, such as those for ranges and inverses, and by the helpers
 * of property chains and keys.
 *
 * Example: `?p rdfs:range ?c . ?x ?p ?y -> ?y a ?c` only gains FILTER isLiteral(?y), whereas
 * `?c rdfs:subClassOf ?d . ?x a ?c -> ?x a ?d` becomes
 * `?c rdfs:subClassOf ?d . G(?x a ?c) FILTER isLiteral(?x) -> G(?x a ?d)`. */
#pragma once

#include "rules/language/ruleset.h"

/* NULL if `set` has no contradiction rule. The result borrows from `set`, and has no new terms. */
RuleSet *check_rules_new(const RuleSet *set);
