#include "rewrite/recognise.h"

#include "rules/datalog/congruence.h"

#include "engine/base/remedy.h"

/* The rules of the shipped set `rdfs` are the models that others are compared with. */
static const struct {
    const char *model;
    RegimeRule rule;
    const char *group;
} known_rules[] = {
    {"subproperty-chain", RULE_SUBPROPERTY_CHAIN, "subproperty"},
    {"subproperty", RULE_SUBPROPERTY, "subproperty"},
    {"subclass-chain", RULE_SUBCLASS_CHAIN, "subclass"},
    {"subclass", RULE_SUBCLASS, "subclass"},
    {"domain", RULE_DOMAIN, "domain"},
    {"range", RULE_RANGE, "range"},
    {"predicate-is-property", RULE_PREDICATE_IS_PROPERTY},
    {"subject-is-resource", RULE_SUBJECT_IS_RESOURCE},
    {"object-is-resource", RULE_OBJECT_IS_RESOURCE},
    {"property-reflexive", RULE_PROPERTY_REFLEXIVE},
    {"class-is-resource", RULE_CLASS_IS_RESOURCE},
    {"class-reflexive", RULE_CLASS_REFLEXIVE},
    {"member", RULE_MEMBER},
    {"datatype", RULE_DATATYPE},
    {"container-axioms", RULE_CONTAINER_AXIOMS},
};

unsigned recognise_group(const char *name)
{
    unsigned rules = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(known_rules); i++)
        if (g_strcmp0(known_rules[i].group, name) == 0)
            rules |= known_rules[i].rule;
    return rules;
}

void recognise_set_vocabulary(RuleSet *set, const char *const *vocabulary)
{
    Regime standard = regime_standard(0);
    if (vocabulary)
        ruleset_rename(set, standard.vocabulary, vocabulary, N_VOCAB);
}

/* A table from the shape of each clause of a shipped set to the RegimeRule that it is part of. */
static GHashTable *load_models(const char *name, const char *const *vocabulary)
{
    g_autoptr(RuleSet) set = ruleset_load(name, NULL);
    g_assert(set);
    recognise_set_vocabulary(set, vocabulary);
    GHashTable *models = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < set->clauses->len; i++)
        for (size_t k = 0; k < G_N_ELEMENTS(known_rules); k++)
            if (g_str_equal(ruleset_clause(set, i)->rule, known_rules[k].model))
                g_hash_table_insert(models, clause_shape(ruleset_clause(set, i)),
                                    GUINT_TO_POINTER(known_rules[k].rule));
    return models;
}

/* The RegimeRule that the clause is part of, or 0. */
static unsigned recognise(GHashTable *models, const Clause *clause)
{
    g_autofree char *shape = clause_shape(clause);
    return GPOINTER_TO_UINT(g_hash_table_lookup(models, shape));
}

unsigned recognise_find(const RuleSet *set, const char *const *vocabulary)
{
    g_autoptr(GHashTable) models = load_models("rdfs", vocabulary);
    unsigned rules = 0;
    for (size_t i = 0; i < set->clauses->len; i++)
        rules |= recognise(models, ruleset_clause(set, i));
    return rules;
}

void recognise_drop(RuleSet *set, const char *const *vocabulary, unsigned rules)
{
    if (!rules)
        return;
    g_autoptr(GHashTable) models = load_models("rdfs", vocabulary);
    for (guint i = set->clauses->len; i-- > 0;)
        if (recognise(models, ruleset_clause(set, i)) & rules)
            g_array_remove_index(set->clauses, i);
}

void recognise_drop_equality(RuleSet *set)
{
    for (Congruence congruence; congruence_find(set, &congruence);) {
        for (guint i = set->clauses->len; i-- > 0;) {
            const Clause *clause = ruleset_clause(set, i);
            const Atom *head = clause->head;
            if (congruence_role(&congruence, clause) < N_ROLES ||
                (head && !head->helper && g_strcmp0(head->p.term, congruence.predicate) == 0))
                g_array_remove_index(set->clauses, i);
        }
    }
}

/* The rules of which the set lacks a clause. Empties `models` of those that it has. */
static unsigned missing_rules(GHashTable *models, const RuleSet *set)
{
    for (size_t i = 0; i < set->clauses->len; i++) {
        g_autofree char *shape = clause_shape(ruleset_clause(set, i));
        g_hash_table_remove(models, shape);
    }
    unsigned missing = 0;
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, models);
    for (void *rule; g_hash_table_iter_next(&iter, NULL, &rule);)
        missing |= GPOINTER_TO_UINT(rule);
    return missing;
}

static void add_axioms(Regime *regime, RuleSet *set)
{
    const char **terms = ARENA_NEW(set->arena, const char *, set->axioms->len * 3);
    regime->axioms = terms;
    for (size_t i = 0; i < set->axioms->len; i++) {
        const Atom *axiom = ruleset_axiom(set, i);
        if (axiom->helper) /* No rule of RDFS can see it. */
            continue;
        *terms++ = axiom->s.term;
        *terms++ = axiom->p.term;
        *terms++ = axiom->o.term;
        regime->n_axioms++;
    }
}

/* Sets `rules` to those of the set's clauses, and returns the first that is no whole rule. */
static const Clause *find_obstacle(const RuleSet *set, const char *model_set,
                                   const char *const *vocabulary, unsigned *rules)
{
    if (!set->clauses->len)
        return NULL;
    g_autoptr(GHashTable) models = load_models(model_set, vocabulary);
    g_autofree unsigned *found = g_new(unsigned, set->clauses->len);
    for (size_t i = 0; i < set->clauses->len; i++)
        *rules |= found[i] = recognise(models, ruleset_clause(set, i));
    unsigned missing = missing_rules(models, set);
    for (size_t i = 0; i < set->clauses->len; i++)
        if (!(found[i] & ~missing))
            return ruleset_clause(set, i);
    return NULL;
}

const Regime *recognise_regime(RuleSet *set, const char *const *vocabulary, GError **error)
{
    Regime regime = regime_standard(0);
    /* The smaller set is read much sooner, and is all that most commands need. */
    const Clause *obstacle = find_obstacle(set, "rhodf", vocabulary, &regime.rules);
    if (obstacle)
        obstacle = find_obstacle(set, "rdfs", vocabulary, &regime.rules);
    if (obstacle) {
        error_with_remedies(
            error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_MATERIALISE,
            "the rule `%s` (%s) is not one of RDFS, so queries cannot be rewritten for the "
            "set `%s`; materialise its closure instead",
            obstacle->rule, obstacle->place, set->name);
        return NULL;
    }
    for (size_t i = 0; vocabulary && i < N_VOCAB; i++)
        regime.vocabulary[i] = arena_strdup(set->arena, vocabulary[i]);
    add_axioms(&regime, set);
    return arena_copy(set->arena, &regime, sizeof regime);
}
