/* Finds the rules of RDFS in a rule set, by what they say and never by their names.
 *
 * `vocabulary` holds the five terms that the set uses for those of RDFS, by VocabRole, or is NULL
 * for the standard ones. */
#pragma once

#include "rewrite/regime.h"
#include "rules/language/ruleset.h"

/* The RegimeRule bits of the group "subclass", "subproperty", "domain" or "range", else 0. */
unsigned recognise_group(const char *name);

/* Puts the terms of `vocabulary` in the place of the standard ones. */
void recognise_set_vocabulary(RuleSet *set, const char *const *vocabulary);

/* The RegimeRule bits of the rules that the set has, whole or in part. */
unsigned recognise_find(const RuleSet *set, const char *const *vocabulary);

/* Drops what the set has of `rules`, which are RegimeRule bits. */
void recognise_drop(RuleSet *set, const char *const *vocabulary, unsigned rules);

/* Drops the rules of each congruence, and those that conclude its predicate. */
void recognise_drop_equality(RuleSet *set);

/* The regime that has the set's closures; it lives as long as the set. Where there is none, this
 * returns NULL with RHO_ERROR_UNSUPPORTED and the rule in the way. */
const Regime *recognise_regime(RuleSet *set, const char *const *vocabulary, GError **error);
