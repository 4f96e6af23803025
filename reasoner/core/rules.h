/* The inside of a RhoRules. */
#pragma once

#include "rewrite/recognise.h"
#include "rhopath/rhopath.h"

struct RhoRules {
    RuleSet *set;
    const char *vocabulary[N_VOCAB]; /* As terms. */
    const char *iris[N_VOCAB];       /* The same, without angle brackets. */
    bool applies_swrl;               /* rho_rules_add_swrl() has succeeded. */
    bool has_swrl;                   /* It has found a rule. */
};

/* Takes `set`. Returns NULL if that is NULL. */
RhoRules *rules_new(RuleSet *set);

/* Recomputes the derived fields. Call it after each change, so that concurrent readers never write.
 */
void rules_refresh(RhoRules *rules);
