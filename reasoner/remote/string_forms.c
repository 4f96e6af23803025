#include "reasoner/remote/string_forms.h"

#include "engine/algebra/scope.h"
#include "reasoner/remote/constant_flow.h"

typedef struct {
    Query *query;
    bool splits_strings;
    bool in_pattern; /* Some pattern has a constant with two forms. */
    const char *reason;
    GHashTable *unions; /* Those that were added. */
} Forms;

static bool has_two_forms(const Forms *forms, const char *term)
{
    if (!term || term_kind(term) != TERM_LITERAL)
        return false;
    TermParts parts = term_split(span_of(term));
    if (forms->splits_strings)
        return !parts.language.length && !parts.datatype.length;
    for (size_t i = 0; i < parts.language.length; i++)
        if (g_ascii_isupper(parts.language.data[i]))
            return true;
    return false;
}

/* Not canonical, so it serves only to be printed. */
static const char *other_form(const Forms *forms, const char *term)
{
    const char *tag = strrchr(term, '"') + 1;
    g_autofree char *suffix =
        *tag ? g_ascii_strdown(tag, -1) : g_strdup("^^<http://www.w3.org/2001/XMLSchema#string>");
    g_autofree char *form = g_strdup_printf("%.*s%s", (int)(tag - term), term, suffix);
    return arena_strdup(forms->query->arena, form);
}

static void note_constants(Op *op, void *data)
{
    Forms *forms = data;
    if (op->kind == OP_PATH &&
        (has_two_forms(forms, op->s.term) || has_two_forms(forms, op->o.term)))
        forms->reason = "a path ends in a string that the store may hold in two forms";
    forms->in_pattern |= op->kind == OP_TRIPLE && has_two_forms(forms, op->o.term);
}

static bool is_special(const char *term, const void *forms)
{
    return has_two_forms(forms, term);
}

static void find_constants(Forms *forms)
{
    query_walk(forms->query, note_constants, forms);
    if (constant_reaches_pattern(forms->query, is_special, forms))
        forms->reason =
            "VALUES or BIND gives a pattern a string that the store may hold in two forms";
}

bool string_forms_depend_on_store(Query *query)
{
    Forms forms = {.query = query, .splits_strings = true};
    find_constants(&forms);
    return forms.in_pattern || forms.reason;
}

/* Whether it joins, filters and scopes triple patterns only, so that its solutions are a set. */
static bool is_conjunctive(const Op *op)
{
    bool conjunctive = op->kind == OP_TRIPLE || op->kind == OP_JOIN || op->kind == OP_GRAPH ||
                       op->kind == OP_FILTER;
    for (size_t i = 0; conjunctive && i < op->n_inputs; i++)
        conjunctive = is_conjunctive(op->inputs[i]);
    return conjunctive;
}

static bool has_string_pattern(const Forms *forms, const Op *op)
{
    for (size_t i = 0; i < op->n_inputs; i++)
        if (has_string_pattern(forms, op->inputs[i]))
            return true;
    return op->kind == OP_TRIPLE && has_two_forms(forms, op->o.term);
}

/* Around whole conjunctions, since stores get subqueries wrong in joins and in GRAPH. EXISTS counts
 * no solutions, so it needs none. */
static void add_distinct(Forms *forms, Op *op)
{
    if (!is_conjunctive(op) || op->kind == OP_FILTER) {
        for (size_t i = 0; i < op->n_inputs; i++)
            add_distinct(forms, op->inputs[i]);
        return;
    }
    if (!has_string_pattern(forms, op))
        return;
    Arena *arena = forms->query->arena;
    g_auto(VarSet) vars = {0};
    varset_add_scope(&vars, op);
    if (!vars.count)
        forms->reason =
            "a pattern without variables has a string that the store may hold in two forms";
    Op *project = op_project(arena, arena_copy(arena, op, sizeof *op), vars.vars, vars.count);
    *op = *op_new(arena, OP_DISTINCT, &project, 1);
}

const char *string_forms_prepare(Query *query, bool splits_strings)
{
    Forms forms = {.query = query, .splits_strings = splits_strings};
    find_constants(&forms);
    if (forms.in_pattern && !forms.reason)
        add_distinct(&forms, query->root);
    return forms.reason;
}

/* A VALUES block goes into both branches, since Virtuoso evaluates one reliably only next to a
 * triple pattern. */
static void add_union(Op *op, void *data)
{
    Forms *forms = data;
    Arena *arena = forms->query->arena;
    if (op->kind == OP_TRIPLE && has_two_forms(forms, op->o.term)) {
        Op *branches[] = {op_copy(arena, op), op_copy(arena, op)};
        branches[1]->o.term = other_form(forms, op->o.term);
        *op = *op_new(arena, OP_UNION, branches, 2);
        g_hash_table_add(forms->unions, op);
    } else if (op->kind == OP_JOIN && op->n_inputs == 2 && op->inputs[0]->kind == OP_VALUES &&
               g_hash_table_contains(forms->unions, op->inputs[1])) {
        Op *both = op->inputs[1];
        for (size_t i = 0; i < 2; i++)
            both->inputs[i] =
                op_new(arena, OP_JOIN, (Op *[]){op_copy(arena, op->inputs[0]), both->inputs[i]}, 2);
        *op = *both;
    }
}

void string_forms_expand(Query *query, bool splits_strings)
{
    g_autoptr(GHashTable) unions = g_hash_table_new(NULL, NULL);
    query_walk(query, add_union,
               &(Forms){.query = query, .splits_strings = splits_strings, .unions = unions});
}
