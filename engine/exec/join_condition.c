#include "engine/exec/join_condition.h"

#include "engine/rdf/vocab.h"

typedef struct {
    Execution *exec;
    JoinSides sides;
} Finder;

/* A formula in DNF. With no disjuncts it is `true`. */
typedef struct {
    size_t count;
    JoinDisjunct *disjuncts;
    bool links_sides; /* Some comparison reads both sides. */
} Formula;

#define TRUE_FORMULA ((Formula){0})

/* Bits for the sides that can evaluate an expression. */
enum {
    ON_PROBE = 1,
    ON_BUILD = 2
};

static unsigned sides_of(const Finder *finder, const Expr *expr)
{
    if (expr->kind == EXPR_VARIABLE)
        return (varset_has(&finder->sides.probe, expr->var) ? ON_PROBE : 0U) |
               (varset_has(&finder->sides.build, expr->var) ? ON_BUILD : 0U);
    unsigned sides = ON_PROBE | ON_BUILD;
    for (size_t i = 0; i < expr->n_args && sides; i++)
        sides &= sides_of(finder, expr->args[i]);
    return sides;
}

static bool is_probe(const Finder *finder, const Expr *expr)
{
    return sides_of(finder, expr) & ON_PROBE;
}

static bool is_build(const Finder *finder, const Expr *expr)
{
    return sides_of(finder, expr) == ON_BUILD;
}

/* Formulas. */

static Formula formula_of(const Finder *finder, Comparison comparison, bool links_sides)
{
    JoinDisjunct disjunct = {1, {comparison}};
    execution_charge(finder->exec, sizeof disjunct);
    return (Formula){1, arena_copy(finder->exec->arena, &disjunct, sizeof disjunct), links_sides};
}

/* Where the result would be too large, it leaves out some of what `b` demands. */
static Formula conjoin(const Finder *finder, Formula a, Formula b)
{
    if (!a.count || !b.count || a.count * b.count > DISJUNCTS_MAX)
        return a.count ? a : b;
    Formula both = {a.count * b.count, a.disjuncts, a.links_sides || b.links_sides};
    if (b.count > 1)
        both.disjuncts = ARENA_NEW(finder->exec->arena, JoinDisjunct, both.count);
    for (size_t i = 0; i < both.count; i++) {
        JoinDisjunct disjunct = a.disjuncts[i / b.count];
        const JoinDisjunct *more = &b.disjuncts[i % b.count];
        for (size_t c = 0; c < more->count && disjunct.count < COMPARISONS_MAX; c++)
            disjunct.items[disjunct.count++] = more->items[c];
        both.disjuncts[i] = disjunct;
    }
    return both;
}

static Formula disjoin(const Finder *finder, Formula a, Formula b)
{
    if (!a.count || !b.count || a.count + b.count > DISJUNCTS_MAX)
        return TRUE_FORMULA;
    JoinDisjunct *all = ARENA_NEW(finder->exec->arena, JoinDisjunct, a.count + b.count);
    memcpy(all, a.disjuncts, a.count * sizeof(JoinDisjunct));
    memcpy(all + a.count, b.disjuncts, b.count * sizeof(JoinDisjunct));
    return (Formula){a.count + b.count, all, a.links_sides || b.links_sides};
}

/* Comparisons. */

/* The function that gives the same result on swapped operands. */
static Function mirror(Function function)
{
    switch (function) {
    case FN_LESS:
        return FN_GREATER;
    case FN_GREATER:
        return FN_LESS;
    case FN_LESS_OR_EQUAL:
        return FN_GREATER_OR_EQUAL;
    case FN_GREATER_OR_EQUAL:
        return FN_LESS_OR_EQUAL;
    default:
        return function;
    }
}

/* `difference <= offset` if `at_most`, else `difference >= offset`. */
static Formula bound_difference(const Finder *finder, const Expr *difference, bool at_most,
                                const Expr *offset, bool negated)
{
    if (!expr_is_call(difference, FN_SUBTRACT))
        return TRUE_FORMULA;
    bool swapped = is_build(finder, difference->args[1]);
    Comparison comparison = {.function =
                                 at_most != swapped ? FN_LESS_OR_EQUAL : FN_GREATER_OR_EQUAL,
                             .build = difference->args[swapped],
                             .probe = difference->args[!swapped],
                             .offset = offset,
                             .negates_offset = negated != swapped};
    return is_build(finder, comparison.build) && is_probe(finder, comparison.probe)
               ? formula_of(finder, comparison, true)
               : TRUE_FORMULA;
}

/* A band join: `left`, which is compared with the offset, is a difference or its absolute value. */
static Formula find_band(const Finder *finder, const Expr *left, Function function,
                         const Expr *offset)
{
    bool at_most = function != FN_GREATER && function != FN_GREATER_OR_EQUAL;
    bool at_least = function != FN_LESS && function != FN_LESS_OR_EQUAL;
    if (function == FN_SAME_TERM)
        return TRUE_FORMULA;
    if (expr_is_call(left, FN_ABS))
        return at_most
                   ? conjoin(finder, bound_difference(finder, left->args[0], true, offset, false),
                             bound_difference(finder, left->args[0], false, offset, true))
                   : TRUE_FORMULA;
    return conjoin(finder,
                   at_most ? bound_difference(finder, left, true, offset, false) : TRUE_FORMULA,
                   at_least ? bound_difference(finder, left, false, offset, false) : TRUE_FORMULA);
}

static Formula find_comparison(const Finder *finder, const Expr *left, Function function,
                               const Expr *right)
{
    if (!is_probe(finder, right))
        return is_probe(finder, left) ? find_comparison(finder, right, mirror(function), left)
                                      : TRUE_FORMULA;
    if (!is_build(finder, left))
        return find_band(finder, left, function, right);
    return formula_of(finder, (Comparison){.function = function, .build = left, .probe = right},
                      true);
}

/* A test of one side alone is the comparison `sameTerm(!test, false)`. */
static Formula as_guard(const Finder *finder, const Expr *test)
{
    Arena *arena = finder->exec->arena;
    const Expr *fails = expr_call(arena, FN_NOT, (Expr *[]){(Expr *)test}, 1);
    const Expr *no = expr_term(arena, "\"false\"^^<" XSD_NS "boolean>");
    bool on_probe = is_probe(finder, test);
    return formula_of(finder,
                      (Comparison){.function = FN_SAME_TERM,
                                   .build = on_probe ? no : fails,
                                   .probe = on_probe ? fails : no},
                      false);
}

static Formula find_formula(const Finder *finder, const Expr *expr);

static Formula find_in_operands(const Finder *finder, const Expr *expr)
{
    size_t first = expr->function == FN_IN;
    Formula formula = TRUE_FORMULA;
    for (size_t i = first; i < expr->n_args; i++) {
        Formula part = first ? find_comparison(finder, expr->args[0], FN_EQUAL, expr->args[i])
                             : find_formula(finder, expr->args[i]);
        if (expr->function == FN_AND)
            formula = conjoin(finder, formula, part);
        else if (!(formula = i == first ? part : disjoin(finder, formula, part)).count)
            break;
    }
    return formula;
}

static Formula find_formula(const Finder *finder, const Expr *expr)
{
    if (sides_of(finder, expr))
        return as_guard(finder, expr);
    switch (expr->kind == EXPR_CALL ? expr->function : N_FUNCTIONS) {
    case FN_AND:
    case FN_OR:
    case FN_IN:
        return find_in_operands(finder, expr);
    case FN_EQUAL:
    case FN_SAME_TERM:
    case FN_LESS:
    case FN_LESS_OR_EQUAL:
    case FN_GREATER:
    case FN_GREATER_OR_EQUAL:
        return find_comparison(finder, expr->args[0], expr->function, expr->args[1]);
    default:
        return TRUE_FORMULA;
    }
}

static bool is_selective(Formula formula)
{
    for (const JoinDisjunct *disjunct = formula.disjuncts;
         disjunct < formula.disjuncts + formula.count; disjunct++) {
        bool below = false;
        bool above = false;
        for (size_t c = 0; c < disjunct->count; c++) {
            below |= comparison_bounds_below(&disjunct->items[c]);
            above |= comparison_bounds_above(&disjunct->items[c]);
        }
        if (!below || !above)
            return false;
    }
    return true;
}

JoinCondition join_condition_find(Execution *exec, const LogicalExpr *conjuncts, size_t count,
                                  JoinSides sides)
{
    Finder finder = {exec, sides};
    Formula formula = TRUE_FORMULA;
    Expr *sources[COMPARISONS_MAX];
    size_t n_sources = 0;
    for (size_t c = 0; c < count && n_sources < COMPARISONS_MAX; c++) {
        const LogicalExpr *conjunct = &conjuncts[c];
        if (conjunct->subpatterns || conjunct->is_volatile || sides_of(&finder, conjunct->expr))
            continue;
        Formula part = find_formula(&finder, conjunct->expr);
        if (!part.links_sides)
            continue;
        formula = conjoin(&finder, formula, part);
        sources[n_sources++] = (Expr *)conjunct->expr;
    }
    if (!n_sources)
        return (JoinCondition){0};
    LogicalExpr source = logical_expr_new(
        exec, n_sources > 1 ? expr_call(exec->arena, FN_AND, sources, n_sources) : sources[0]);
    return (JoinCondition){.n_disjuncts = formula.count,
                           .disjuncts = formula.disjuncts,
                           .source = arena_copy(exec->arena, &source, sizeof source),
                           .is_selective = is_selective(formula)};
}
