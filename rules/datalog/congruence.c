#include "rules/datalog/congruence.h"

/* A rule's atoms, head first, as three letters each: a variable, or P for the predicate. */
static const struct {
    const char *atoms[3];
    const char *tested;
} SHAPES[N_ROLES] = {
    [ROLE_SUBJECT] = {{"tpo", "sPt", "spo"}, "st"},
    [ROLE_PREDICATE] = {{"sto", "pPt", "spo"}, "pt"},
    [ROLE_OBJECT] = {{"spt", "oPt", "spo"}, "o"},
    [ROLE_SYMMETRY] = {{"yPx", "xPy"}, "y"},
    [ROLE_TRANSITIVITY] = {{"xPz", "xPy", "yPz"}, "y"},
};

/* A one-to-one map from the letters of a shape to a clause's variables, as bits. */
typedef struct {
    uint64_t of_letter['z' - 'a' + 1];
    uint64_t used;
} LetterMap;

uint64_t literal_test_variable(const Expr *filter, bool negated)
{
    if (filter->kind != EXPR_CALL || filter->function != (negated ? FN_NOT : FN_IS_LITERAL))
        return 0;
    if (negated)
        return literal_test_variable(filter->args[0], false);
    return filter->args[0]->kind == EXPR_VARIABLE ? filter_variables(filter) : 0;
}

static bool match_arg(LetterMap *map, char letter, VarOrTerm arg, const char *predicate)
{
    if (letter == 'P' || arg.term)
        return letter == 'P' && g_strcmp0(arg.term, predicate) == 0;
    uint64_t *mapped = &map->of_letter[letter - 'a'], bit = UINT64_C(1) << arg.var;
    if (!*mapped && !(map->used & bit))
        map->used |= *mapped = bit;
    return *mapped == bit;
}

static bool match_atom(LetterMap *map, const char *letters, const Atom *atom, const char *predicate)
{
    return !atom->path && !atom->helper && match_arg(map, letters[0], atom->s, predicate) &&
           match_arg(map, letters[1], atom->p, predicate) &&
           match_arg(map, letters[2], atom->o, predicate);
}

/* With the body's atoms taken in reverse if `swapped`. */
static bool has_shape(const Congruence *congruence, const Clause *clause, CongruenceRole role,
                      bool swapped)
{
    const char *const *atoms = SHAPES[role].atoms;
    LetterMap map = {0};
    if (!clause->head || clause->n_steps || clause->n_atoms != (atoms[2] ? 2 : 1) ||
        !match_atom(&map, atoms[0], clause->head, congruence->predicate))
        return false;
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (!match_atom(&map, atoms[1 + i], &clause->atoms[swapped ? clause->n_atoms - 1 - i : i],
                        congruence->predicate))
            return false;
    uint64_t expected = 0, tested = 0;
    for (const char *letter = SHAPES[role].tested; congruence->excludes_literals && *letter;
         letter++)
        expected |= map.of_letter[*letter - 'a'];
    for (size_t i = 0; i < clause->n_filters; i++) {
        uint64_t variable = literal_test_variable(clause->filters[i], true);
        if (!variable)
            return false;
        tested |= variable;
    }
    return tested == expected;
}

CongruenceRole congruence_role(const Congruence *congruence, const Clause *clause)
{
    CongruenceRole role = 0;
    while (role < N_ROLES && !has_shape(congruence, clause, role, false) &&
           !has_shape(congruence, clause, role, true))
        role++;
    return role;
}

static bool find_clauses(const RuleSet *set, Congruence *congruence)
{
    size_t n_found = 0;
    for (size_t i = 0; i < set->clauses->len; i++) {
        CongruenceRole role = congruence_role(congruence, ruleset_clause(set, i));
        if (role < N_ROLES && !congruence->clauses[role]) {
            congruence->clauses[role] = ruleset_clause(set, i);
            n_found++;
        }
    }
    return n_found == N_ROLES;
}

bool congruence_find(const RuleSet *set, Congruence *congruence)
{
    for (size_t i = 0; i < set->clauses->len; i++) {
        const Clause *clause = ruleset_clause(set, i);
        for (size_t k = 0; k < clause->n_atoms; k++) {
            *congruence = (Congruence){clause->atoms[k].p.term, clause->n_filters > 0, .set = set};
            if (congruence->predicate && congruence_role(congruence, clause) == ROLE_SUBJECT &&
                find_clauses(set, congruence))
                return true;
        }
    }
    return false;
}

static bool has_literal_equation(const Congruence *congruence, const Clause *clause)
{
    uint64_t literals = 0, others = 0;
    for (size_t i = 0; i < clause->n_filters; i++) {
        literals |= literal_test_variable(clause->filters[i], false);
        others |= literal_test_variable(clause->filters[i], true);
    }
    for (const Atom *atom = clause->atoms; atom != clause->atoms + clause->n_atoms; atom++)
        if (!atom->path && !atom->helper && !atom->s.term && !atom->o.term &&
            others >> atom->s.var & 1U && literals >> atom->o.var & 1U &&
            g_strcmp0(atom->p.term, congruence->predicate) == 0)
            return true;
    return false;
}

static bool follows_only_from_literal_equations(const Congruence *congruence, const char *helper)
{
    const RuleSet *set = congruence->set;
    for (size_t i = 0; i < set->axioms->len; i++)
        if (g_strcmp0(ruleset_axiom(set, i)->helper, helper) == 0)
            return false;
    for (size_t i = 0; i < set->clauses->len; i++) {
        const Clause *clause = ruleset_clause(set, i);
        if (clause->head && g_strcmp0(clause->head->helper, helper) == 0 &&
            !has_literal_equation(congruence, clause))
            return false;
    }
    return true;
}

bool congruence_needs_literal(const Congruence *congruence, const Clause *clause)
{
    if (!congruence->excludes_literals)
        return false;
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (clause->atoms[i].helper &&
            follows_only_from_literal_equations(congruence, clause->atoms[i].helper))
            return true;
    return has_literal_equation(congruence, clause);
}
