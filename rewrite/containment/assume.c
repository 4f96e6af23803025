#include "rewrite/containment/assume.h"

#include "engine/algebra/path_parts.h"
#include "rewrite/containment/conditions.h"

typedef struct {
    TableauBranch *tableau;
    const Query *query;
    Symbol *values;
} Assumption;

static Symbol value_of(const Assumption *assumption, VarOrTerm arg)
{
    if (arg.term)
        return problem_symbol(assumption->tableau->problem, arg.term);
    const Variable *variable = query_variable(assumption->query, arg.var);
    if (!assumption->values[arg.var])
        assumption->values[arg.var] =
            tableau_new_null(assumption->tableau, variable->hidden ? NULL : variable->name);
    return assumption->values[arg.var];
}

static void assume_pattern(const Assumption *assumption, const Op *op)
{
    TableauBranch *tableau = assumption->tableau;
    Symbol s = value_of(assumption, op->s);
    Symbol o = value_of(assumption, op->o);
    if (op->kind == OP_TRIPLE) {
        Symbol p = value_of(assumption, op->p);
        tableau_add_triple(tableau, tableau->triples, s, p, o);
        if (is_labelled_null(p))
            tableau_add_obligation(tableau,
                                   (Obligation){OBLIGATION_PREDICATE, p, .test = test_any()});
        return;
    }
    /* Obligations are expanded last in, first out, and by its turn this one usually holds
     * already. */
    if (path_is_nullable(op->path) && (op->over_terms || (!op->s.term && !op->o.term)))
        g_array_prepend_val(tableau->obligations,
                            ((Obligation){op->over_terms ? OBLIGATION_TERM : OBLIGATION_NODE, s}));
    Obligation obligation = {.kind = OBLIGATION_PATH, .from = s, .to = o, .path = op->path};
    tableau_add_obligation(tableau, obligation);
    g_array_append_val(tableau->paths, obligation);
}

NegativeConstraint bind_negation(const TableauBranch *tableau, const NegatedQuery *negation,
                                 const Query *query, const Symbol *values)
{
    Symbol *shared = ARENA_NEW(tableau->problem->arena, Symbol, query->variables->len);
    for (Var var = 0; var < query->variables->len; var++)
        shared[var] = negation->shared[var] ? values[var] : NULL;
    return (NegativeConstraint){negation->dnf, shared};
}

const Symbol *assume_disjunct(TableauBranch *tableau, const Disjunct *disjunct, const Symbol *given)
{
    size_t n_vars = disjunct->query->variables->len;
    Symbol *values = ARENA_NEW(tableau->problem->arena, Symbol, n_vars);
    for (Var var = 0; given && var < n_vars; var++)
        values[var] = given[var];
    Assumption assumption = {tableau, disjunct->query, values};
    for (size_t i = 0; i < disjunct->n_literals; i++) {
        const DnfLiteral *literal = disjunct->literals[i];
        if (literal->kind == DNF_PATTERN) {
            assume_pattern(&assumption, literal->pattern);
        } else if (literal->kind == DNF_EQUALITY) {
            Symbol first = value_of(&assumption, literal->same[0]);
            tableau_equate(tableau, first, value_of(&assumption, literal->same[1]));
        } else if (literal->kind == DNF_CONDITION) {
            condition_assume(tableau, condition_of(tableau->problem, literal, values));
        } else {
            NegativeConstraint constraint =
                bind_negation(tableau, &literal->negation, disjunct->query, values);
            g_array_append_val(tableau->constraints, constraint);
        }
    }
    return values;
}
