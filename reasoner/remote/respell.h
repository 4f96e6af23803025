/* Replaces literal constants by the terms that a store matches them to, so that term equality on
 * fetched triples gives the store's own matches.
 *
 * A pattern with a constant becomes the DISTINCT union over its spellings. A constant that reaches
 * a pattern through a variable (from VALUES, BIND or a path of length zero) becomes one
 * representative spelling, and the pattern maps the other spellings to that. Fetched triples are
 * not changed, so every other variable is bound to the store's term. The pass takes the query's
 * size times the nesting depth of its unions.
 *
 * Example: if 1.50 matches 1.5 and 1.5e0, `?x :p 1.50` becomes
 *
 *     { SELECT DISTINCT ?x { { ?x :p 1.5 } UNION { ?x :p 1.5e0 } } }
 *
 * Before spellings_ask(), these functions serve to collect the constants. */
#pragma once

#include "reasoner/remote/spellings.h"
#include "rules/language/ruleset.h"

/* In place. `spellings` must outlive the query. */
void respell_query(Query *query, Spellings *spellings);

/* A copy of `rules` with one clause for each way to spell the constants of a body. It belongs to
 * `arena`, and borrows from `rules`. Too many ways are RHO_ERROR_LIMIT. */
RuleSet *respell_rules(const RuleSet *rules, Spellings *spellings, Arena *arena, GError **error);

/* Whether the rules may match or conclude a literal that the store spells in its own way. */
bool respell_affects_rules(const RuleSet *set);
