#include "reasoner/core/rules.h"

void rules_refresh(RhoRules *rules)
{
    for (size_t i = 0; i < N_VOCAB; i++) {
        Span iri = term_split(span_of(rules->vocabulary[i])).value;
        rules->iris[i] = arena_strndup(rules->set->arena, iri.data, iri.length);
    }
    g_clear_error(&rules->rewrite_error);
    rules->regime = recognise_regime(rules->set, rules->vocabulary, &rules->rewrite_error);
}

RhoRules *rules_new(RuleSet *set)
{
    if (!set)
        return NULL;
    RhoRules *rules = g_new0(RhoRules, 1);
    rules->set = set;
    Regime standard = regime_standard(0);
    memcpy(rules->vocabulary, standard.vocabulary, sizeof rules->vocabulary);
    rules_refresh(rules);
    return rules;
}
