/* The steps of one instance of a rule as text, for proofs and reports.
 *
 * Examples: `NOT EXISTS { :a a :Red }`, `12 = 4 * 3` and `2 = COUNT(?c) of { :eve :child ?c }`. */
#pragma once

#include "engine/rdf/dict.h"
#include "rules/language/clause.h"

typedef struct {
    const Clause *clause;
    const Id *values; /* By variable. One that is NO_ID is written by its name. */
    const Dict *terms;
    const Prefixes *prefixes; /* Or NULL, for those that the rule uses. */
} RuleInstanceText;

/* NULL for a step that says nothing to a reader. Free it with g_free(). */
char *step_to_text(const RuleInstanceText *instance, const RuleStep *step);

/* Whether the instance rests on the step's branches having no match. */
bool step_found_nothing(const RuleStep *step, const Id *values);
