/* The notes on rules that the data states in SWRL or SHACL, and that are not applied. */
#pragma once

#include "engine/store/store.h"
#include "reasoner/core/rules.h"
#include "reasoner/core/task.h"

typedef struct {
    size_t n_swrl, n_shacl;
    bool swrl_in_store; /* SWRL is applied in front of a store, which may hold further rules. */
} IgnoredRules;

/* A few index lookups for each graph. With no rules at all, no reasoning is expected, and so it
 * finds none. */
IgnoredRules ignored_rules_find(const Store *store, const RhoRules *rules);

void ignored_rules_note(const IgnoredRules *ignored, RhoTask *task);
