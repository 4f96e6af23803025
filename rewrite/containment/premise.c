#include "rewrite/containment/premise.h"

#include "engine/algebra/path_parts.h"
#include "rewrite/containment/conditions.h"

static const struct {
    size_t offset;
    guint item_bytes;
} LISTS[] = {
    {offsetof(Premise, unknowns), sizeof(Unknown)},
    {offsetof(Premise, triples), sizeof(Fact)},
    {offsetof(Premise, words), sizeof(Fact)},
    {offsetof(Premise, stubs), sizeof(Fact)},
    {offsetof(Premise, gaps), sizeof(Gap)},
    {offsetof(Premise, conditions), sizeof(Condition)},
    {offsetof(Premise, duties), sizeof(Duty)},
    {offsetof(Premise, paths), sizeof(Duty)},
    {offsetof(Premise, bans), sizeof(Ban)},
    {offsetof(Premise, splits), sizeof(Symbol)},
};

static GArray **list(Premise *premise, size_t index)
{
    return G_STRUCT_MEMBER_P(premise, LISTS[index].offset);
}

Premise *premise_new(Problem *problem)
{
    Premise *premise = g_new0(Premise, 1);
    premise->problem = problem;
    for (size_t i = 0; i < G_N_ELEMENTS(LISTS); i++)
        *list(premise, i) = g_array_new(FALSE, FALSE, LISTS[i].item_bytes);
    return premise;
}

Premise *premise_copy(const Premise *premise)
{
    Premise *copy = g_memdup2(premise, sizeof *premise);
    for (size_t i = 0; i < G_N_ELEMENTS(LISTS); i++)
        *list(copy, i) = g_array_copy(*list(copy, i));
    return copy;
}

void premise_free(Premise *premise)
{
    for (size_t i = 0; premise && i < G_N_ELEMENTS(LISTS); i++)
        g_array_unref(*list(premise, i));
    g_free(premise);
}

Symbol premise_fresh(Premise *premise, const char *name)
{
    char text[16];
    g_snprintf(text, sizeof text, "?%u", premise->unknowns->len);
    Unknown unknown = {problem_value(premise->problem, text), .name = name, .kinds = ANY_KIND};
    g_array_append_val(premise->unknowns, unknown);
    return unknown.itself;
}

static Unknown *record_of(const Premise *premise, Symbol value)
{
    return &g_array_index(premise->unknowns, Unknown, g_ascii_strtoull(value + 1, NULL, 10));
}

Symbol premise_resolve(const Premise *premise, Symbol value)
{
    while (is_unknown(value) && record_of(premise, value)->same_as)
        value = record_of(premise, value)->same_as;
    return value;
}

Unknown *premise_unknown(const Premise *premise, Symbol value)
{
    value = premise_resolve(premise, value);
    return is_unknown(value) ? record_of(premise, value) : NULL;
}

unsigned premise_kinds(const Premise *premise, Symbol value)
{
    const Unknown *unknown = premise_unknown(premise, value);
    return unknown ? unknown->kinds : term_kind(premise_resolve(premise, value));
}

void premise_restrict(Premise *premise, Symbol value, unsigned kinds)
{
    Unknown *unknown = premise_unknown(premise, value);
    if (unknown)
        unknown->kinds &= kinds;
    premise->absurd |= !(premise_kinds(premise, value) & kinds);
}

void premise_equate(Premise *premise, Symbol a, Symbol b)
{
    Unknown *first = premise_unknown(premise, a);
    Unknown *second = premise_unknown(premise, b);
    if (premise_resolve(premise, a) == premise_resolve(premise, b))
        return;
    if (!first && !second) {
        premise->absurd = true;
        return;
    }
    /* The younger one goes, since the older has the better name. */
    bool first_goes = !second || (first && first > second);
    Unknown *going = first_goes ? first : second;
    Unknown *staying = first_goes ? second : first;
    going->same_as = premise_resolve(premise, first_goes ? b : a);
    premise_restrict(premise, going->same_as, going->kinds);
    if (staying)
        staying->unnamed |= going->unnamed;
    else if (going->unnamed)
        premise->absurd |= g_ptr_array_find(premise->problem->excluded, going->same_as, NULL);
}

void premise_add_fact(Premise *premise, GArray *facts, Symbol s, Symbol p, Symbol o)
{
    premise_restrict(premise, s, TERM_IRI | TERM_BLANK);
    premise_restrict(premise, p, TERM_IRI);
    g_array_append_val(facts, ((Fact){{s, p, o}}));
}

void premise_add_duty(Premise *premise, Duty duty)
{
    g_array_append_val(premise->duties, duty);
}

typedef struct {
    Premise *premise;
    const Query *query;
    Symbol *values;
} Supposition;

static Symbol value_of(const Supposition *supposition, VarOrTerm slot)
{
    if (slot.term)
        return problem_value(supposition->premise->problem, slot.term);
    const Variable *variable = query_variable(supposition->query, slot.var);
    if (!supposition->values[slot.var])
        supposition->values[slot.var] =
            premise_fresh(supposition->premise, variable->hidden ? NULL : variable->name);
    return supposition->values[slot.var];
}

static void suppose_pattern(const Supposition *supposition, const Op *op)
{
    Premise *premise = supposition->premise;
    Symbol s = value_of(supposition, op->s);
    Symbol o = value_of(supposition, op->o);
    if (op->kind == OP_TRIPLE) {
        Symbol p = value_of(supposition, op->p);
        premise_add_fact(premise, premise->triples, s, p, o);
        if (is_unknown(p))
            premise_add_duty(premise, (Duty){DUTY_PREDICATE, p, .test = test_any()});
        return;
    }
    /* Duties are done last first, and this one is mostly met by then. */
    if (path_is_nullable(op->path) && (op->over_terms || (!op->s.term && !op->o.term)))
        g_array_prepend_val(premise->duties, ((Duty){op->over_terms ? DUTY_TERM : DUTY_NODE, s}));
    Duty duty = {DUTY_PATH, s, o, op->path};
    premise_add_duty(premise, duty);
    g_array_append_val(premise->paths, duty);
}

Ban premise_ban(const Premise *premise, const Absence *absence, const Query *query,
                const Symbol *values)
{
    Symbol *shared = ARENA_NEW(premise->problem->arena, Symbol, query->variables->len);
    for (Var var = 0; var < query->variables->len; var++)
        shared[var] = absence->shared[var] ? values[var] : NULL;
    return (Ban){absence->branches, shared};
}

const Symbol *premise_suppose(Premise *premise, const Branch *branch, const Symbol *given)
{
    size_t n_vars = branch->query->variables->len;
    Symbol *values = ARENA_NEW(premise->problem->arena, Symbol, n_vars);
    for (Var var = 0; given && var < n_vars; var++)
        values[var] = given[var];
    Supposition supposition = {premise, branch->query, values};
    for (size_t i = 0; i < branch->n_claims; i++) {
        const Claim *claim = branch->claims[i];
        if (claim->kind == CLAIM_PATTERN) {
            suppose_pattern(&supposition, claim->pattern);
        } else if (claim->kind == CLAIM_SAME) {
            Symbol first = value_of(&supposition, claim->same[0]);
            premise_equate(premise, first, value_of(&supposition, claim->same[1]));
        } else if (claim->kind == CLAIM_CONDITION) {
            condition_suppose(premise, condition_of(premise->problem, claim, values));
        } else {
            Ban ban = premise_ban(premise, &claim->absence, branch->query, values);
            g_array_append_val(premise->bans, ban);
        }
    }
    return values;
}
