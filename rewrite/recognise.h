/* Finds groups of the rules of RDFS in a rule set, by what they say and never by their names.
 *
 * `vocabulary` holds the five terms that the set uses for those of RDFS, by VocabRole. */
#pragma once

#include "rewrite/vocabulary.h"
#include "rules/language/ruleset.h"

/* Puts the terms of `vocabulary` in the place of the standard ones. */
void recognise_set_vocabulary(RuleSet *set, const char *const *vocabulary);

/* Drops what the set has of the group "subclass", "subproperty", "domain", "range" or "equality".
 * Returns false for any other name. */
bool recognise_drop_group(RuleSet *set, const char *const *vocabulary, const char *group);

/* Drops the rules of each congruence. With `conclusions`, also those that conclude its predicate.
 */
void recognise_drop_congruences(RuleSet *set, bool conclusions);

/* How many of the set's clauses give the axioms of rdf:_1, rdf:_2 and so on. */
size_t recognise_count_container_axioms(const RuleSet *set, const char *const *vocabulary);
