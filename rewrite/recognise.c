#include "rewrite/recognise.h"

#include "rules/datalog/congruence.h"

/* The rules of the shipped set `rdfs` are the models that others are compared with. */
static const struct {
    const char *name;
    const char *models[3];
} GROUPS[] = {
    {"subproperty", {"subproperty", "subproperty-chain"}},
    {"subclass", {"subclass", "subclass-chain"}},
    {"domain", {"domain"}},
    {"range", {"range"}},
};

void recognise_set_vocabulary(RuleSet *set, const char *const *vocabulary)
{
    ruleset_rename(set, STANDARD_VOCABULARY, vocabulary, N_VOCAB);
}

/* The set of the shapes of the clauses of some rules of `rdfs`. */
static GHashTable *load_shapes(const char *const *models, const char *const *vocabulary)
{
    g_autoptr(RuleSet) set = ruleset_load("rdfs", NULL);
    g_assert(set);
    recognise_set_vocabulary(set, vocabulary);
    GHashTable *shapes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < set->clauses->len; i++)
        if (g_strv_contains(models, ruleset_clause(set, i)->rule))
            g_hash_table_add(shapes, clause_shape(ruleset_clause(set, i)));
    return shapes;
}

static bool has_shape(GHashTable *shapes, const Clause *clause)
{
    g_autofree char *shape = clause_shape(clause);
    return g_hash_table_contains(shapes, shape);
}

void recognise_drop_congruences(RuleSet *set, bool conclusions)
{
    for (Congruence congruence; congruence_find(set, &congruence);) {
        for (guint i = set->clauses->len; i-- > 0;) {
            const Clause *clause = ruleset_clause(set, i);
            const Atom *head = conclusions ? clause->head : NULL;
            if (congruence_role(&congruence, clause) < N_ROLES ||
                (clause->head && congruence_needs_literal(&congruence, clause)) ||
                (head && !head->helper && g_strcmp0(head->p.term, congruence.predicate) == 0))
                g_array_remove_index(set->clauses, i);
        }
    }
}

bool recognise_drop_group(RuleSet *set, const char *const *vocabulary, const char *group)
{
    if (g_str_equal(group, "equality")) {
        recognise_drop_congruences(set, true);
        return true;
    }
    for (size_t k = 0; k < G_N_ELEMENTS(GROUPS); k++) {
        if (!g_str_equal(GROUPS[k].name, group))
            continue;
        g_autoptr(GHashTable) shapes = load_shapes(GROUPS[k].models, vocabulary);
        for (guint i = set->clauses->len; i-- > 0;)
            if (has_shape(shapes, ruleset_clause(set, i)))
                g_array_remove_index(set->clauses, i);
        return true;
    }
    return false;
}

size_t recognise_count_container_axioms(const RuleSet *set, const char *const *vocabulary)
{
    g_autoptr(GHashTable) shapes =
        load_shapes((const char *[]){"container-axioms", NULL}, vocabulary);
    size_t count = 0;
    for (size_t i = 0; i < set->clauses->len; i++)
        count += has_shape(shapes, ruleset_clause(set, i));
    return count;
}
