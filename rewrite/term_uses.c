#include "rewrite/term_uses.h"

#include "engine/base/tuple_table.h"
#include "rewrite/vocabulary.h"
#include "rules/language/inline_data.h"
#include "rules/proof/owl_syntax.h"
#include "rules/proof/proof.h"

struct TermUses {
    const ClosurePlan *plan;
    Id vocabulary[N_VOCAB];
    bool *is_membership;         /* By table. */
    GHashTable *memos[N_PLACES]; /* From an atom to TermUse bits. */
};

static void uses_clear(TermUses *uses)
{
    for (TriplePlace place = 0; place < N_PLACES; place++)
        g_hash_table_unref(uses->memos[place]);
}

static bool has_role(const TermUses *uses, const PlanPattern *atom, VocabRole role)
{
    return atom->p.term && atom->p.term == uses->vocabulary[role];
}

/* Whether the atom puts its subject in, or below, its object. */
static bool is_membership(const TermUses *uses, const PlanPattern *atom)
{
    return uses->is_membership[atom->table] || has_role(uses, atom, VOCAB_TYPE) ||
           has_role(uses, atom, VOCAB_SUBCLASS);
}

/* Returns whether it finds a new one. */
static bool mark_membership_helpers(const TermUses *uses, const PlanRule *rule)
{
    bool found = false;
    for (size_t i = 0; i < rule->n_patterns && is_membership(uses, &rule->head); i++) {
        const PlanPattern *atom = &rule->patterns[i];
        if (uses->plan->helpers->pdata[atom->table] && !uses->is_membership[atom->table] &&
            arg_equal(atom->s, rule->head.s) && arg_equal(atom->o, rule->head.o))
            found = uses->is_membership[atom->table] = true;
    }
    return found;
}

TermUses *term_uses_new(Arena *arena, const ClosurePlan *plan, const char *const *vocabulary)
{
    TermUses *uses = ARENA_NEW(arena, TermUses, 1);
    uses->plan = plan;
    uses->is_membership = ARENA_NEW(arena, bool, plan->helpers->len);
    for (VocabRole role = 0; role < N_VOCAB; role++)
        uses->vocabulary[role] = dict_find(plan->terms, span_of(vocabulary[role]));
    for (TriplePlace place = 0; place < N_PLACES; place++)
        uses->memos[place] = g_hash_table_new(NULL, NULL);
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < plan->rules->len; i++)
            grew |= mark_membership_helpers(uses, plan_rule(plan->rules, i));
    }
    return ARENA_OWN(arena, uses, uses_clear);
}

static bool concludes_axiom(const TermUses *uses, const PlanRule *rule)
{
    const Atom *head = rule->clause->head;
    if (rule->head.table != TABLE_GRAPH || !head->p.term)
        return false;
    for (VocabRole role = 0; role < N_VOCAB; role++)
        if (has_role(uses, &rule->head, role))
            return owl_triple_roles(STANDARD_VOCABULARY[role], head->o.term) & OWL_SCHEMA_SUBJECT;
    return owl_triple_roles(head->p.term, NULL) & OWL_SCHEMA_SUBJECT;
}

static bool has_built_in_helper(const TermUses *uses, const PlanRule *rule)
{
    for (size_t i = 0; i <= rule->n_patterns; i++) {
        const PlanPattern *atom = i < rule->n_patterns ? &rule->patterns[i] : &rule->head;
        const char *helper = uses->plan->helpers->pdata[atom->table];
        if (helper && is_built_in_helper(helper) && !inline_data_is_column(helper))
            return true;
    }
    return false;
}

/* What the rule itself does with the term. */
static unsigned direct_uses(const TermUses *uses, const PlanRule *rule, VarOrId term)
{
    const PlanPattern *head = &rule->head;
    unsigned found = 0;
    for (size_t i = 0; i < rule->n_patterns; i++) {
        const PlanPattern *atom = &rule->patterns[i];
        if (is_membership(uses, atom) && arg_equal(atom->o, term))
            found |= USE_NEEDS_MEMBER;
        if (uses->is_membership[atom->table] && arg_equal(atom->s, term))
            found |= USE_BEYOND_SCHEMA;
    }
    bool concludes_member = uses->is_membership[head->table]
                                ? !arg_equal(head->s, head->o)
                                : head->table == TABLE_GRAPH && has_role(uses, head, VOCAB_TYPE);
    if (concludes_member && arg_equal(head->o, term))
        found |= USE_CONCLUDES_MEMBER | USE_BEYOND_SCHEMA;
    /* Any other conclusion counts, unless it passes the term on to a helper. With a built-in helper
     * the rule may be one for datatypes, so it must conclude something about the term. */
    bool is_in_head = pattern_variables(head) & arg_variables(term);
    if (!concludes_axiom(uses, rule) &&
        (is_in_head ? head->table == TABLE_GRAPH : !has_built_in_helper(uses, rule)))
        found |= USE_BEYOND_SCHEMA;
    return found;
}

/* Adds the columns of a helper that the rule copies the term to: the table, the place, and the
 * predicate or NO_ID for any. `predicate` is the one that `atom` has matched. */
static void add_columns(const TermUses *uses, const PlanRule *rule, const PlanPattern *atom,
                        TriplePlace from, Id predicate, TupleTable *columns)
{
    const PlanPattern *head = &rule->head;
    if (!uses->plan->helpers->pdata[head->table] || uses->is_membership[head->table])
        return;
    Id kept = arg_equal(head->p, atom->p) ? predicate : head->p.term;
    for (TriplePlace place = 0; place < N_PLACES; place++)
        if (arg_equal(pattern_arg(head, place), pattern_arg(atom, from)))
            tuple_table_add(columns, (Id[]){head->table, place, kept});
}

static unsigned uses_of_column(const TermUses *uses, TupleTable *columns, uint32_t number)
{
    const Id *column = tuple_table_get(columns, number);
    Id table = column[0], place = column[1], predicate = column[2];
    unsigned found = 0;
    for (size_t i = 0; i < uses->plan->rules->len; i++) {
        const PlanRule *rule = plan_rule(uses->plan->rules, i);
        for (size_t k = 0; k < rule->n_patterns; k++) {
            const PlanPattern *atom = &rule->patterns[k];
            if (atom->table != table || (predicate && atom->p.term && atom->p.term != predicate))
                continue;
            found |= direct_uses(uses, rule, pattern_arg(atom, place));
            add_columns(uses, rule, atom, place, predicate, columns);
        }
    }
    return found;
}

unsigned term_uses_find(TermUses *uses, const PlanRule *rule, const PlanPattern *atom,
                        TriplePlace place)
{
    void *memo;
    if (g_hash_table_lookup_extended(uses->memos[place], atom, NULL, &memo))
        return GPOINTER_TO_UINT(memo);
    g_auto(TupleTable) columns;
    tuple_table_init(&columns, 3, NULL);
    unsigned found = direct_uses(uses, rule, pattern_arg(atom, place));
    add_columns(uses, rule, atom, place, atom->p.term, &columns);
    for (uint32_t i = 0; i < columns.count; i++)
        found |= uses_of_column(uses, &columns, i);
    g_hash_table_insert(uses->memos[place], (void *)atom, GUINT_TO_POINTER(found));
    return found;
}
