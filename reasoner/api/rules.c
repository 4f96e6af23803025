#include "reasoner/core/rules.h"

#include "reasoner/core/data.h"
#include "reasoner/core/iri_check.h"
#include "rules/language/swrl.h"

static const VocabRole ROLES[] = {
    [RHO_ROLE_TYPE] = VOCAB_TYPE,
    [RHO_ROLE_SUBCLASS] = VOCAB_SUBCLASS,
    [RHO_ROLE_SUBPROPERTY] = VOCAB_SUBPROPERTY,
    [RHO_ROLE_DOMAIN] = VOCAB_DOMAIN,
    [RHO_ROLE_RANGE] = VOCAB_RANGE,
};

RhoRules *rho_rules_load(const char *name_or_path, GError **error)
{
    return rules_new(ruleset_load(name_or_path, error));
}

RhoRules *rho_rules_parse(const char *name, const char *text, size_t length, GError **error)
{
    return rules_new(ruleset_parse(&(Source){name, text, length}, error));
}

void rho_rules_free(RhoRules *rules)
{
    if (!rules)
        return;
    ruleset_free(rules->set);
    g_free(rules);
}

bool rho_rules_remove_group(RhoRules *rules, const char *group, GError **error)
{
    if (!recognise_drop_group(rules->set, rules->vocabulary, group))
        return error_set(error, RHO_ERROR_USAGE,
                         "unknown group of rules '%s'; expected subclass, subproperty, domain, "
                         "range or equality",
                         group);
    return true;
}

bool rho_rules_set_term(RhoRules *rules, RhoRole role, const char *iri, GError **error)
{
    if (!check_iri(iri, error))
        return false;
    g_autofree char *text = g_strconcat("<", iri, ">", NULL);
    const char **place = &rules->vocabulary[ROLES[role]];
    for (size_t i = 0; i < N_VOCAB; i++)
        if (&rules->vocabulary[i] != place && strcmp(rules->vocabulary[i], text) == 0)
            return error_set(error, RHO_ERROR_USAGE, "%s cannot stand for two of the five terms",
                             text);
    const char *term = arena_strdup(rules->set->arena, text);
    ruleset_rename(rules->set, place, &term, 1);
    *place = term;
    rules_refresh(rules);
    return true;
}

bool rho_rules_add_swrl(RhoRules *rules, const RhoData *data, RhoTask *task, GError **error)
{
    RuleSet *found = swrl_read(&data->store, task_budget(task), error);
    if (!found)
        return false;
    rules->applies_swrl = true;
    rules->has_swrl |= !ruleset_is_empty(found);
    recognise_set_vocabulary(found, rules->vocabulary);
    ruleset_absorb(rules->set, found);
    return true;
}

const char *rho_rules_term(const RhoRules *rules, RhoRole role)
{
    return rules->iris[ROLES[role]];
}

const char *rho_rules_name(const RhoRules *rules)
{
    return rules->set->name;
}

const char *rho_rules_description(const RhoRules *rules)
{
    return rules->set->description;
}

size_t rho_rules_count(const RhoRules *rules)
{
    return ruleset_count_rules(rules->set);
}

bool rho_rules_can_rewrite(const RhoRules *rules, GError **error)
{
    return true;
}

const char *rho_rules_shipped_name(size_t index)
{
    return ruleset_shipped_name(index);
}

const char *rho_rules_shipped_text(const char *name)
{
    return ruleset_shipped_text(name);
}
