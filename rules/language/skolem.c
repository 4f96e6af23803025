#include "rules/language/skolem.h"

/* The text without its `?`, `$` or `_:`. */
static const char *bare_name(const char *text)
{
    return text + (*text == '?' || *text == '$' ? 1 : g_str_has_prefix(text, "_:") ? 2 : 0);
}

static bool read_argument(const YamlNode *name, const Query *body, uint64_t bound,
                          uint64_t *arguments, GError **error)
{
    if (!yaml_tree_expect(name, YAML_TREE_TEXT, "a variable under `new`", error))
        return false;
    for (; bound; bound &= bound - 1) {
        if (g_str_equal(query_variable(body, __builtin_ctzll(bound))->name,
                        bare_name(name->text))) {
            *arguments |= bound & -bound;
            return true;
        }
    }
    return YAML_TREE_FAIL(name, error, "?%s is not bound by every branch of `if`",
                          bare_name(name->text));
}

static bool read_entry(const YamlNode *list, const Query *body, uint64_t bound, uint64_t *arguments,
                       GError **error)
{
    *arguments = 0;
    if (list->kind == YAML_TREE_TEXT && !list->is_null)
        return read_argument(list, body, bound, arguments, error);
    if (!yaml_tree_expect(list, YAML_TREE_LIST, "what a new node depends on", error))
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (!read_argument(list->values[i], body, bound, arguments, error))
            return false;
    return true;
}

bool skolem_read_arguments(const YamlNode *listed, const Query *head, const Query *body,
                           uint64_t bound, uint64_t defaults, uint64_t *arguments, GError **error)
{
    size_t n_variables = head ? head->variables->len : 0;
    for (Var var = 0; var < n_variables; var++)
        arguments[var] = defaults;
    if (listed && !yaml_tree_expect(listed, YAML_TREE_MAP, "`new`", error))
        return false;
    for (size_t i = 0; listed && i < listed->count; i++) {
        g_autofree char *label = g_strconcat("_:", bare_name(listed->keys[i]->text), NULL);
        Var var = 0;
        while (var < n_variables && !g_str_equal(query_variable(head, var)->name, label))
            var++;
        if (var == n_variables)
            return YAML_TREE_FAIL(listed->keys[i], error, "`then` has no blank node %s", label);
        if (!read_entry(listed->values[i], body, bound, &arguments[var], error))
            return false;
    }
    return true;
}

void skolem_name_functions(Arena *arena, Clause *clauses, size_t count)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    for (size_t i = 0; i < count; i++) {
        g_autofree char *shape = clause_shape(&clauses[i]);
        g_checksum_update(checksum, (const guchar *)shape, (gssize)strlen(shape) + 1);
    }
    for (Clause *clause = clauses; clause < clauses + count; clause++) {
        RuleStep *steps = arena_copy(arena, clause->steps, clause->n_steps * sizeof *steps);
        for (RuleStep *step = steps; step < steps + clause->n_steps; step++) {
            if (step->kind != STEP_SKOLEM)
                continue;
            g_autofree char *symbol =
                g_strdup_printf("%.32s%s", g_checksum_get_string(checksum), step->symbol);
            step->symbol = arena_strdup(arena, symbol);
        }
        clause->steps = steps;
    }
}
