#include "rewrite/containment/tableau.h"

static const struct {
    size_t offset;
    guint item_bytes;
} LISTS[] = {
    {offsetof(TableauBranch, nulls), sizeof(LabelledNull)},
    {offsetof(TableauBranch, triples), sizeof(SymbolTriple)},
    {offsetof(TableauBranch, words), sizeof(SymbolTriple)},
    {offsetof(TableauBranch, word_ends), sizeof(SymbolTriple)},
    {offsetof(TableauBranch, gaps), sizeof(PathGap)},
    {offsetof(TableauBranch, conditions), sizeof(BoundCondition)},
    {offsetof(TableauBranch, obligations), sizeof(Obligation)},
    {offsetof(TableauBranch, paths), sizeof(Obligation)},
    {offsetof(TableauBranch, constraints), sizeof(NegativeConstraint)},
    {offsetof(TableauBranch, splits), sizeof(Symbol)},
};

static GArray **list(TableauBranch *tableau, size_t index)
{
    return G_STRUCT_MEMBER_P(tableau, LISTS[index].offset);
}

TableauBranch *tableau_new(ContainmentProblem *problem)
{
    TableauBranch *tableau = g_new0(TableauBranch, 1);
    tableau->problem = problem;
    for (size_t i = 0; i < G_N_ELEMENTS(LISTS); i++)
        *list(tableau, i) = g_array_new(FALSE, FALSE, LISTS[i].item_bytes);
    return tableau;
}

TableauBranch *tableau_copy(const TableauBranch *tableau)
{
    TableauBranch *copy = g_memdup2(tableau, sizeof *tableau);
    for (size_t i = 0; i < G_N_ELEMENTS(LISTS); i++)
        *list(copy, i) = g_array_copy(*list(copy, i));
    return copy;
}

void tableau_free(TableauBranch *tableau)
{
    for (size_t i = 0; tableau && i < G_N_ELEMENTS(LISTS); i++)
        g_array_unref(*list(tableau, i));
    g_free(tableau);
}

Symbol tableau_new_null(TableauBranch *tableau, const char *name)
{
    char text[16];
    g_snprintf(text, sizeof text, "?%u", tableau->nulls->len);
    LabelledNull null = {problem_symbol(tableau->problem, text), .name = name, .kinds = ANY_KIND};
    g_array_append_val(tableau->nulls, null);
    return null.itself;
}

static LabelledNull *record_of(const TableauBranch *tableau, Symbol value)
{
    return &g_array_index(tableau->nulls, LabelledNull, g_ascii_strtoull(value + 1, NULL, 10));
}

Symbol tableau_resolve(const TableauBranch *tableau, Symbol value)
{
    while (is_labelled_null(value) && record_of(tableau, value)->same_as)
        value = record_of(tableau, value)->same_as;
    return value;
}

LabelledNull *tableau_null(const TableauBranch *tableau, Symbol value)
{
    value = tableau_resolve(tableau, value);
    return is_labelled_null(value) ? record_of(tableau, value) : NULL;
}

unsigned tableau_kinds(const TableauBranch *tableau, Symbol value)
{
    const LabelledNull *null = tableau_null(tableau, value);
    return null ? null->kinds : term_kind(tableau_resolve(tableau, value));
}

void tableau_restrict(TableauBranch *tableau, Symbol value, unsigned kinds)
{
    LabelledNull *null = tableau_null(tableau, value);
    if (null)
        null->kinds &= kinds;
    tableau->clash |= !(tableau_kinds(tableau, value) & kinds);
}

void tableau_equate(TableauBranch *tableau, Symbol a, Symbol b)
{
    LabelledNull *first = tableau_null(tableau, a);
    LabelledNull *second = tableau_null(tableau, b);
    if (tableau_resolve(tableau, a) == tableau_resolve(tableau, b))
        return;
    if (!first && !second) {
        tableau->clash = true;
        return;
    }
    /* The newer null is merged into the older, which has the better name. */
    bool first_is_child = !second || (first && first > second);
    LabelledNull *child = first_is_child ? first : second;
    LabelledNull *root = first_is_child ? second : first;
    child->same_as = tableau_resolve(tableau, first_is_child ? b : a);
    tableau_restrict(tableau, child->same_as, child->kinds);
    if (root)
        root->not_excluded |= child->not_excluded;
    else if (child->not_excluded)
        tableau->clash |= g_ptr_array_find(tableau->problem->excluded, child->same_as, NULL);
}

void tableau_add_triple(TableauBranch *tableau, GArray *facts, Symbol s, Symbol p, Symbol o)
{
    tableau_restrict(tableau, s, TERM_IRI | TERM_BLANK);
    tableau_restrict(tableau, p, TERM_IRI);
    g_array_append_val(facts, ((SymbolTriple){{s, p, o}}));
}

void tableau_add_obligation(TableauBranch *tableau, Obligation obligation)
{
    g_array_append_val(tableau->obligations, obligation);
}
