#include "rewrite/containment/conditions.h"

#include "engine/expr/evaluate.h"
#include "engine/expr/value.h"
#include "engine/rdf/vocab.h"

/* Outcomes of a comparison, as bits. */
enum {
    BELOW = 1,
    AT = 2,
    ABOVE = 4
};

static void substitute(ContainmentProblem *problem, Expr *expr, const bool *visible,
                       const Symbol *values)
{
    if (expr->kind == EXPR_TERM)
        expr->term = problem_symbol(problem, expr->term);
    if (expr->kind == EXPR_VARIABLE && visible[expr->var] && values[expr->var])
        *expr = (Expr){EXPR_TERM, values[expr->var]};
    if (expr->kind == EXPR_CALL && expr->function == FN_BOUND) {
        bool bound = visible[expr->args[0]->var];
        *expr = (Expr){EXPR_TERM, problem_symbol(problem, bound ? "\"true\"^^" XSD("boolean")
                                                                : "\"false\"^^" XSD("boolean"))};
    }
    for (size_t i = 0; i < expr->n_args; i++)
        substitute(problem, expr->args[i], visible, values);
}

BoundCondition condition_of(ContainmentProblem *problem, const DnfLiteral *literal,
                            const Symbol *values)
{
    Expr *expr = expr_copy(problem->arena, literal->condition);
    substitute(problem, expr, literal->visible, values);
    return (BoundCondition){expr, literal->negated};
}

/* The kinds of its argument for which it is true, or 0 if it is no test of a value's kind. */
static unsigned kinds_tested(BoundCondition condition)
{
    const Expr *expr = condition.expr;
    if (expr->kind != EXPR_CALL || expr->n_args != 1 || expr->args[0]->kind != EXPR_TERM)
        return 0;
    unsigned kind = expr->function == FN_IS_IRI       ? TERM_IRI
                    : expr->function == FN_IS_BLANK   ? TERM_BLANK
                    : expr->function == FN_IS_LITERAL ? TERM_LITERAL
                                                      : 0;
    return kind && condition.negated ? ANY_KIND & ~kind : kind;
}

void condition_assume(TableauBranch *tableau, BoundCondition condition)
{
    if (kinds_tested(condition))
        tableau_restrict(tableau, condition.expr->args[0]->term, kinds_tested(condition));
    else
        g_array_append_val(tableau->conditions, condition);
}

/* Resolves the symbols, and returns whether all are terms. The variables that remain are unbound,
 * so all get the number 0. */
static bool make_ground(const TableauBranch *tableau, Expr *expr)
{
    expr->var = 0;
    if (expr->kind == EXPR_TERM)
        return !is_labelled_null(expr->term = tableau_resolve(tableau, expr->term));
    for (size_t i = 0; i < expr->n_args; i++)
        if (!make_ground(tableau, expr->args[i]))
            return false;
    return true;
}

/* If the condition is ground, evaluates it and returns true. */
static bool decide(const TableauBranch *tableau, BoundCondition condition, bool *holds)
{
    const Theory *theory = tableau->problem->theory;
    g_autoptr(Arena) arena = arena_new();
    Expr *expr = expr_copy(arena, condition.expr);
    if (!make_ground(tableau, expr))
        return false;
    g_autoptr(Dict) terms = dict_new(theory->terms);
    g_autoptr(Evaluator) evaluator = evaluator_new(tableau->problem->left, terms, theory->budget);
    expr = condition.negated ? expr_call(arena, FN_NOT, &expr, 1) : expr;
    Program *program = evaluator_compile(evaluator, expr, NULL, NULL, NULL);
    uint32_t row = 0;
    *holds = program && program_filter(program, (const Id *[]){NULL}, 1, &row) == 1;
    return program != NULL;
}

static unsigned outcomes_of(const Expr *expr)
{
    static const unsigned outcomes[N_FUNCTIONS] = {
        [FN_LESS] = BELOW,    [FN_LESS_OR_EQUAL] = BELOW | AT,    [FN_EQUAL] = AT,
        [FN_GREATER] = ABOVE, [FN_GREATER_OR_EQUAL] = ABOVE | AT,
    };
    return expr->kind == EXPR_CALL ? outcomes[expr->function] : 0;
}

static unsigned mirrored(unsigned outcomes)
{
    return (outcomes & AT) | (outcomes & BELOW ? ABOVE : 0) | (outcomes & ABOVE ? BELOW : 0);
}

static bool equivalent(const TableauBranch *tableau, const Expr *a, const Expr *b)
{
    if (a->kind != b->kind || a->n_args != b->n_args)
        return false;
    if (a->kind == EXPR_TERM)
        return tableau_resolve(tableau, a->term) == tableau_resolve(tableau, b->term);
    bool same_function = a->kind == EXPR_EXTENSION
                             ? g_str_equal(a->term, b->term)
                             : a->kind != EXPR_CALL || a->function == b->function;
    bool commutes = outcomes_of(a)
                        ? outcomes_of(a) == mirrored(outcomes_of(b))
                        : a->kind == EXPR_CALL && a->function == FN_SAME_TERM && same_function;
    if (commutes && equivalent(tableau, a->args[0], b->args[1]) &&
        equivalent(tableau, a->args[1], b->args[0]))
        return true;
    for (size_t i = 0; same_function && i < a->n_args; i++)
        if (!equivalent(tableau, a->args[i], b->args[i]))
            return false;
    return same_function;
}

/* `subject` compared with an integer or a decimal. */
typedef struct {
    const Expr *subject;
    unsigned outcomes;
    Symbol bound;
    double number;
} NumericBound;

static bool as_comparison(const TableauBranch *tableau, const Expr *expr, NumericBound *comparison)
{
    for (size_t side = 0; side < 2 && outcomes_of(expr); side++) {
        if (expr->args[side]->kind != EXPR_TERM)
            continue;
        Symbol bound = tableau_resolve(tableau, expr->args[side]->term);
        *comparison = (NumericBound){expr->args[!side],
                                     side ? outcomes_of(expr) : mirrored(outcomes_of(expr)), bound};
        if ((g_str_has_suffix(bound, XSD("integer")) || g_str_has_suffix(bound, XSD("decimal"))) &&
            term_numeric_value(span_of(bound), &comparison->number))
            return true;
    }
    return false;
}

/* Against a float a bound is rounded, so two bounds are ordered only if they stay well apart. */
static bool is_clearly_less(double a, double b)
{
    return ABS(a) < 1e30 && ABS(b) < 1e30 && b - a > 1e-6 * MAX(MAX(ABS(a), ABS(b)), 1e-20);
}

/* The outcomes that `wanted` can have when `known` is true; all, where it cannot tell. */
static unsigned possible_outcomes(const NumericBound *known, const NumericBound *wanted)
{
    if (known->bound == wanted->bound)
        return known->outcomes;
    if (is_clearly_less(wanted->number, known->number) && !(known->outcomes & BELOW))
        return ABOVE;
    if (is_clearly_less(known->number, wanted->number) && !(known->outcomes & ABOVE))
        return BELOW;
    return BELOW | AT | ABOVE;
}

static bool implies(const TableauBranch *tableau, BoundCondition known, BoundCondition wanted)
{
    if (known.negated == wanted.negated && equivalent(tableau, known.expr, wanted.expr))
        return true;
    NumericBound have;
    NumericBound want;
    if (known.negated || !as_comparison(tableau, known.expr, &have) ||
        !as_comparison(tableau, wanted.expr, &want) ||
        !equivalent(tableau, have.subject, want.subject))
        return false;
    unsigned possible = possible_outcomes(&have, &want);
    return !(possible & (wanted.negated ? want.outcomes : ~want.outcomes));
}

/* A value is the same term as itself, and equal to itself unless it is a literal such as NaN. */
static bool is_reflexive(const TableauBranch *tableau, BoundCondition condition)
{
    const Expr *expr = condition.expr;
    if (condition.negated || expr->kind != EXPR_CALL || expr->n_args != 2 ||
        expr->args[0]->kind != EXPR_TERM || !equivalent(tableau, expr->args[0], expr->args[1]))
        return false;
    return expr->function == FN_SAME_TERM ||
           (expr->function == FN_EQUAL &&
            !(tableau_kinds(tableau, expr->args[0]->term) & TERM_LITERAL));
}

bool condition_follows(const TableauBranch *tableau, BoundCondition condition)
{
    bool holds = false;
    if (kinds_tested(condition))
        return !(tableau_kinds(tableau, condition.expr->args[0]->term) & ~kinds_tested(condition));
    if (decide(tableau, condition, &holds))
        return holds;
    for (guint i = 0; i < tableau->conditions->len; i++)
        if (implies(tableau, g_array_index(tableau->conditions, BoundCondition, i), condition))
            return true;
    return is_reflexive(tableau, condition);
}

bool conditions_conflict(const TableauBranch *tableau)
{
    for (guint i = 0; i < tableau->conditions->len; i++) {
        BoundCondition condition = g_array_index(tableau->conditions, BoundCondition, i);
        bool holds = false;
        if (decide(tableau, condition, &holds)
                ? !holds
                : condition_follows(tableau, (BoundCondition){condition.expr, !condition.negated}))
            return true;
    }
    return false;
}
