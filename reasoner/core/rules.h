/* The inside of a RhoRules. */
#pragma once

#include "rewrite/recognise.h"
#include "rhopath/rhopath.h"

struct RhoRules {
    RuleSet *set;
    const char *vocabulary[N_VOCAB]; /* As terms, */
    const char *iris[N_VOCAB];       /* and without their brackets. */
    const Regime *regime;            /* NULL if the set cannot be rewritten, and then */
    GError *obstacle;                /* this is why. */
};
