#include "reasoner/core/ignored_rules.h"

#include "engine/rdf/vocab.h"
#include "rules/language/swrl.h"

static size_t count_shacl_rules(const Store *store)
{
    Id rule = dict_find(store->terms, span_of(SHACL("rule")));
    size_t count = 0;
    for (size_t i = 0; rule && i <= store->n_named; i++) {
        const Layer *layer = i ? store->named[i - 1] : store->default_layer;
        Range range = layer ? index_range(&layer->pso, rule) : (Range){0};
        count += range.end - range.begin;
    }
    return count;
}

IgnoredRules ignored_rules_find(const Store *store, const RhoRules *rules)
{
    if (ruleset_is_empty(rules->set) && !rules->applies_swrl)
        return (IgnoredRules){0};
    return (IgnoredRules){rules->applies_swrl ? 0 : swrl_count(store), count_shacl_rules(store)};
}

static void note_count(RhoTask *task, size_t count, const char *language, unsigned remedies,
                       const char *advice)
{
    if (count)
        task_note(task, remedies,
                  "%zu %s rule%s in the loaded files %s ignored, so answers may be missing; %s",
                  count, language, count == 1 ? "" : "s", count == 1 ? "is" : "are", advice);
}

void ignored_rules_note(const IgnoredRules *ignored, RhoTask *task)
{
    note_count(task, ignored->n_swrl, "SWRL", RHO_REMEDY_ADD_SWRL, "apply SWRL rules");
    note_count(task, ignored->n_shacl, "SHACL", RHO_REMEDY_OTHER_RULES,
               "restate SHACL rules in a rule file");
    if (ignored->swrl_in_store)
        task_note(task, 0,
                  "the SWRL rules of the schema files apply, but none in the store is read");
}
