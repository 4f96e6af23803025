/* Reads SWRL rules from their RDF syntax (the W3C Member Submission, section 5). Each is written as
 * the `if` and `then` of a rule file, and compiled as any other. The time is linear in the rules.
 *
 * Example: Person(?x), age(?x, ?a), swrlb:add(?n, ?a, 1) -> nextAge(?x, ?n) becomes
 *
 *     if:   ?x a :Person . ?x :age ?a . BIND(?a + 1 AS ?n)
 *     then: ?x :nextAge ?n */
#pragma once

#include "engine/store/store.h"
#include "rules/language/ruleset.h"

/* The set of the rules in all graphs of the store, less those that are marked as disabled. A rule
 * that cannot be applied exactly is an error, which names it. */
RuleSet *swrl_read(const Store *store, Budget *budget, GError **error);

/* How many rules that would read, counting one for each graph that states it. */
size_t swrl_count(const Store *store);
