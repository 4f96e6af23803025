#include "rules/datalog/check_rules.h"

#include "rules/datalog/congruence.h"

/* The helper G. It is no term, so no rule file can name it. */
static const char GENERALISED[] = "generalised triples";

typedef enum {
    LITERAL_SUBJECT,
    NON_IRI_PREDICATE,
} Generalisation;

static VarOrTerm position_of(const Atom *atom, Generalisation way)
{
    return way == LITERAL_SUBJECT ? atom->s : atom->p;
}

static bool term_generalises(const char *term, Generalisation way)
{
    return way == LITERAL_SUBJECT ? term_kind(term) == TERM_LITERAL : term_kind(term) != TERM_IRI;
}

static Expr *variable_generalises(Arena *arena, Var var, Generalisation way)
{
    Expr *arg = expr_variable(arena, var);
    if (way == LITERAL_SUBJECT)
        return expr_call(arena, FN_IS_LITERAL, &arg, 1);
    Expr *is_iri = expr_call(arena, FN_IS_IRI, &arg, 1);
    return expr_call(arena, FN_NOT, &is_iri, 1);
}

/* Whether the atom matches only generalised triples when `tested` passes the test for `way`. */
static bool is_forced(const Atom *atom, VarOrTerm tested, Generalisation way)
{
    return !atom->path && !atom->helper &&
           (var_or_term_equal(atom->p, tested) ||
            (way == LITERAL_SUBJECT && var_or_term_equal(atom->s, tested)));
}

static void add_filter_step(Arena *arena, Clause *clause, Expr *test)
{
    RuleStep *steps = ARENA_NEW(arena, RuleStep, clause->n_steps + 1);
    clause->steps = memcpy(steps, clause->steps, clause->n_steps * sizeof *steps);
    steps[clause->n_steps++] =
        (RuleStep){.kind = STEP_FILTER, .inputs = filter_variables(test), .expr = test};
}

static void add_variant(RuleSet *check, const Clause *clause, Generalisation way)
{
    VarOrTerm tested = position_of(clause->head, way);
    if (tested.term && !term_generalises(tested.term, way))
        return;
    Atom *atoms = ARENA_NEW(check->arena, Atom, clause->n_atoms + 1);
    for (size_t i = 0; i < clause->n_atoms; i++) {
        atoms[i] = clause->atoms[i];
        if (is_forced(&atoms[i], tested, way))
            atoms[i].helper = GENERALISED;
    }
    Atom *head = &atoms[clause->n_atoms];
    *head = *clause->head;
    if (!head->helper)
        head->helper = GENERALISED;

    Clause variant = *clause;
    Expr **filters = ARENA_NEW(check->arena, Expr *, clause->n_filters + 1);
    for (size_t i = 0; i < clause->n_filters; i++)
        filters[i] = clause->filters[i];
    Expr *test = tested.term ? NULL : variable_generalises(check->arena, tested.var, way);
    if (test && clause->n_steps)
        add_filter_step(check->arena, &variant, test);
    else if (test)
        filters[variant.n_filters++] = test;
    variant.atoms = atoms;
    variant.filters = filters;
    variant.head = head;
    g_array_append_val(check->clauses, variant);
}

/* G(?s ?p ?o) -> ?s ?p ?o */
static void add_copy_rule(RuleSet *check, const char *place)
{
    Query *query = ARENA_OWN(check->arena, query_new(), query_free);
    Atom *atoms = ARENA_NEW(check->arena, Atom, 2);
    atoms[0].s.var = query_add_variable(query, "s", false);
    atoms[0].p.var = query_add_variable(query, "p", false);
    atoms[0].o.var = query_add_variable(query, "o", false);
    atoms[1] = atoms[0];
    atoms[0].helper = GENERALISED;
    Clause copy = {
        .rule = GENERALISED,
        .place = place,
        .query = query,
        .n_atoms = 1,
        .atoms = &atoms[0],
        .head = &atoms[1],
    };
    g_array_append_val(check->clauses, copy);
}

/* Whether a clause needs only those facts of `atom` that have a literal subject. */
static bool needs_only_literals(const Clause *clause, const Atom *atom, GHashTable *needed_whole)
{
    const Atom *head = clause->head;
    if (!head || !var_or_term_equal(atom->s, head->s))
        return false;
    return head->helper ? !g_hash_table_contains(needed_whole, head->helper)
                        : head->p.term && !term_generalises(head->p.term, NON_IRI_PREDICATE);
}

static void need_whole(const Atom *atom, void *whole)
{
    if (atom->helper)
        g_hash_table_add(whole, (char *)atom->helper);
}

/* The set of helpers all of whose facts are needed, as a least fixpoint. */
static GHashTable *helpers_needed_whole(const RuleSet *set)
{
    GHashTable *whole = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < set->clauses->len; i++)
        if (ruleset_clause(set, i)->n_steps)
            clause_walk_atoms(ruleset_clause(set, i), need_whole, whole);
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < set->clauses->len; i++) {
            const Clause *clause = ruleset_clause(set, i);
            for (const Atom *atom = clause->atoms; atom != clause->atoms + clause->n_atoms; atom++)
                if (atom->helper && !needs_only_literals(clause, atom, whole))
                    grew |= g_hash_table_add(whole, (char *)atom->helper);
        }
    }
    return whole;
}

static bool has_contradiction_rule(const RuleSet *set)
{
    for (size_t i = 0; i < set->clauses->len; i++)
        if (!ruleset_clause(set, i)->head)
            return true;
    return false;
}

RuleSet *check_rules_new(const RuleSet *set)
{
    if (!has_contradiction_rule(set))
        return NULL;
    RuleSet *check = ruleset_new();
    check->type = set->type;
    prefixes_merge(check->prefixes, set->prefixes);
    g_autoptr(GHashTable) whole = helpers_needed_whole(set);
    for (size_t i = 0; i < set->clauses->len; i++) {
        const Clause *clause = ruleset_clause(set, i);
        const char *helper = clause->head ? clause->head->helper : NULL;
        if (!clause->head || (helper && g_hash_table_contains(whole, helper))) {
            g_array_append_vals(check->clauses, clause, 1);
            continue;
        }
        add_variant(check, clause, LITERAL_SUBJECT);
        if (!helper)
            add_variant(check, clause, NON_IRI_PREDICATE);
    }
    add_copy_rule(check, set->name);
    Congruence congruence;
    if (congruence_find(set, &congruence))
        for (CongruenceRole role = 0; role < N_ROLES; role++)
            g_array_append_vals(check->clauses, congruence.clauses[role], 1);
    for (size_t i = 0; i < set->axioms->len; i++) {
        Atom axiom = *ruleset_axiom(set, i);
        if (!axiom.helper && (term_generalises(axiom.s.term, LITERAL_SUBJECT) ||
                              term_generalises(axiom.p.term, NON_IRI_PREDICATE)))
            axiom.helper = GENERALISED;
        if (axiom.helper)
            g_array_append_val(check->axioms, axiom);
    }
    return check;
}
