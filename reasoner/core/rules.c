#include "reasoner/core/rules.h"

void rules_refresh(RhoRules *rules)
{
    for (size_t i = 0; i < N_VOCAB; i++) {
        Span iri = term_split(span_of(rules->vocabulary[i])).value;
        rules->iris[i] = arena_strndup(rules->set->arena, iri.data, iri.length);
    }
}

RhoRules *rules_new(RuleSet *set)
{
    if (!set)
        return NULL;
    RhoRules *rules = g_new0(RhoRules, 1);
    rules->set = set;
    memcpy(rules->vocabulary, STANDARD_VOCABULARY, sizeof rules->vocabulary);
    rules_refresh(rules);
    return rules;
}
