/* Compiles a rule set to the IR of plan.h: interns its terms, numbers its tables and filters,
 * expands its property paths (plan_paths.c), and then optimises the rules (optimised_rules.c). A
 * set with a congruence gets a second plan, over representatives (quotient_plan.c). */
#include "rules/datalog/closure.h"
#include "rules/datalog/optimised_rules.h"
#include "rules/datalog/plan_paths.h"
#include "rules/datalog/plan_steps.h"
#include "rules/datalog/quotient_plan.h"
#include "rules/datalog/value_join.h"

/* The numbers given so far to tables and filters, which the clauses of a set share. */
typedef struct {
    GHashTable *tables;  /* By helper predicate. */
    GHashTable *filters; /* By Expr, from 1. */
} Numbering;

static PlanPattern compile_atom(const PlanCompiler *compiler, const Numbering *numbering,
                                const Atom *atom)
{
    uint32_t table = TABLE_GRAPH;
    if (atom->helper) {
        if (!g_hash_table_contains(numbering->tables, atom->helper))
            g_hash_table_insert(numbering->tables, (char *)atom->helper,
                                GUINT_TO_POINTER(compiler_add_table(compiler, atom->helper)));
        table = GPOINTER_TO_UINT(g_hash_table_lookup(numbering->tables, atom->helper));
    }
    PlanPattern pattern = {table, compiler_arg(compiler, atom->s)};
    pattern.p = compiler_arg(compiler, atom->p);
    pattern.o = compiler_arg(compiler, atom->o);
    return pattern;
}

static bool is_call(const Expr *expr, Function function)
{
    return expr->kind == EXPR_CALL && expr->function == function;
}

static size_t number_expression(const PlanCompiler *compiler, const Numbering *numbering,
                                const Expr *expr)
{
    if (!g_hash_table_contains(numbering->filters, expr))
        g_hash_table_insert(numbering->filters, (Expr *)expr,
                            GSIZE_TO_POINTER(++compiler->plan->n_filters));
    return GPOINTER_TO_SIZE(g_hash_table_lookup(numbering->filters, expr)) - 1;
}

static PlanFilter compile_filter(const PlanCompiler *compiler, const Numbering *numbering,
                                 const Expr *expr)
{
    PlanFilter filter = {filter_variables(expr)};
    const Expr *same = is_call(expr, FN_NOT) ? expr->args[0] : NULL;
    if (same && is_call(same, FN_SAME_TERM) && same->args[0]->kind == EXPR_VARIABLE &&
        same->args[1]->kind == EXPR_VARIABLE) {
        filter.a.var = same->args[0]->var;
        filter.b.var = same->args[1]->var;
        return filter;
    }
    filter.expr = expr;
    filter.number = number_expression(compiler, numbering, expr);
    filter.joins_values = is_value_join(expr);
    if (filter.joins_values) {
        filter.a.var = expr->args[0]->var;
        filter.b.var = expr->args[1]->var;
    }
    return filter;
}

/* A rule with the clause's atoms and filters, and a placeholder for a head. */
static PlanRule compile_body(const PlanCompiler *compiler, const Numbering *numbering,
                             const Clause *clause)
{
    PlanPattern *patterns = ARENA_NEW(compiler->plan->arena, PlanPattern, clause->n_atoms);
    PlanPattern plain[CLAUSE_MAX_ATOMS];
    size_t n_plain = 0;
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (!clause->atoms[i].path)
            plain[n_plain++] = patterns[i] = compile_atom(compiler, numbering, &clause->atoms[i]);
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (clause->atoms[i].path)
            patterns[i] = compile_path_atom(compiler, clause, &clause->atoms[i], plain, n_plain);
    PlanFilter *filters = ARENA_NEW(compiler->plan->arena, PlanFilter, clause->n_filters);
    for (size_t i = 0; i < clause->n_filters; i++)
        filters[i] = compile_filter(compiler, numbering, clause->filters[i]);
    return (PlanRule){.clause = clause,
                      .purpose = PURPOSE_CLAUSE,
                      .n_patterns = clause->n_atoms,
                      .patterns = patterns,
                      .n_filters = clause->n_filters,
                      .filters = filters,
                      .head = {.table = TABLE_CONTRADICTED,
                               .s = ONLY_PREDICATE,
                               .p = ONLY_PREDICATE,
                               .o = ONLY_PREDICATE}};
}

/* The steps of the rule's clause, or NULL. `given` has the variables that are bound outside it. */
static const PlanSteps *compile_steps(const PlanCompiler *compiler, const Numbering *numbering,
                                      const PlanRule *rule, uint64_t given)
{
    const Clause *clause = rule->clause;
    if (!clause->n_steps)
        return NULL;
    g_autofree PlanStep *steps = g_new(PlanStep, clause->n_steps);
    for (size_t i = 0; i < clause->n_steps; i++) {
        const RuleStep *step = &clause->steps[i];
        PlanRule *branches = ARENA_NEW(compiler->plan->arena, PlanRule, step->n_branches);
        for (size_t k = 0; k < step->n_branches; k++) {
            branches[k] = compile_body(compiler, numbering, &step->branches[k]);
            branches[k].steps = compile_steps(compiler, numbering, &branches[k], step->inputs);
            branches[k].exact_variables = rule_atom_variables(&branches[k]);
        }
        steps[i] = (PlanStep){
            .source = step,
            .number = step->expr ? number_expression(compiler, numbering, step->expr) : 0,
            .n_branches = step->n_branches,
            .branches = branches};
    }
    return plan_steps_new(compiler->plan->arena, steps, clause->n_steps, rule, given);
}

static void compile_clauses(const PlanCompiler *compiler, const Numbering *numbering,
                            const RuleSet *set)
{
    ClosurePlan *plan = compiler->plan;
    PlanRule rule = {0};
    for (size_t i = 0; i < set->clauses->len; i++) {
        const Clause *clause = ruleset_clause(set, i);
        if (!rule.clause || clause->atoms != rule.clause->atoms ||
            clause->filters != rule.clause->filters) /* Else it shares the last body. */
            rule = compile_body(compiler, numbering, clause);
        rule.clause = clause;
        if (clause->head)
            rule.head = compile_atom(compiler, numbering, clause->head);
        else /* Its number must be known before the paths in its steps add their rules. */
            rule.head.s = rule.head.p = rule.head.o = (VarOrId){plan->rules->len + 1};
        rule.head.table = clause->head ? rule.head.table : TABLE_CONTRADICTED;
        guint at = plan->rules->len;
        g_array_set_size(plan->rules, at + 1);
        rule.steps = compile_steps(compiler, numbering, &rule, 0);
        g_array_index(plan->rules, PlanRule, at) = rule;
        plan->generates_terms |= rule_generates_terms(&rule);
        plan->needs_strata |= !clause_is_monotone(clause);
    }
}

static ClosurePlan *empty_plan(const Dict *terms)
{
    ClosurePlan *plan = g_new(ClosurePlan, 1);
    *plan = (ClosurePlan){
        .arena = arena_new(),
        .terms = terms,
        .helpers = g_ptr_array_new(),
        .axioms = g_array_new(FALSE, FALSE, sizeof(PlanPattern)),
        .rules = g_array_new(FALSE, FALSE, sizeof(PlanRule)),
        .optimised_rules = g_array_new(FALSE, FALSE, sizeof(PlanRule)),
    };
    g_ptr_array_set_size(plan->helpers, N_FIXED_TABLES);
    return plan;
}

static ClosurePlan *make_quotient(const PlanCompiler *written, const RuleSet *rules)
{
    Congruence congruence;
    if (!congruence_find(rules, &congruence))
        return NULL;
    g_autoptr(ClosurePlan) plan = empty_plan(written->terms);
    plan->prefixes = written->plan->prefixes;
    plan->type = written->plan->type;
    plan->generates_terms = written->plan->generates_terms;
    plan->needs_strata = written->plan->needs_strata;
    plan->variants = written->plan->variants;
    PlanCompiler compiler = {plan, written->terms, written->budget};
    if (!quotient_plan_build(&compiler, written->plan, &congruence))
        return NULL;
    optimise_rules(&compiler);
    return g_steal_pointer(&plan);
}

ClosurePlan *closure_plan_new(const RuleSet *rules, Dict *terms, Budget *budget, GError **error)
{
    g_autoptr(ClosurePlan) plan = empty_plan(terms);
    g_autoptr(GHashTable) tables = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) filters = g_hash_table_new(NULL, NULL);
    PlanCompiler compiler = {plan, terms, budget};
    Numbering numbering = {tables, filters};
    for (size_t i = 0; i < rules->axioms->len; i++) {
        PlanPattern axiom = compile_atom(&compiler, &numbering, ruleset_axiom(rules, i));
        g_array_append_val(plan->axioms, axiom);
    }
    compile_clauses(&compiler, &numbering, rules);
    plan->rejected_below = ARENA_NEW(plan->arena, _Atomic(Id), plan->n_filters);
    plan->prefixes = rules->prefixes;
    plan->type = dict_find(terms, span_of(rules->type));
    plan->variants = shared_variants_new(plan->arena, terms);
    plan->quotient = make_quotient(&compiler, rules);
    optimise_rules(&compiler);
    return budget_check(budget, error) ? g_steal_pointer(&plan) : NULL;
}

void closure_plan_free(ClosurePlan *plan)
{
    if (!plan)
        return;
    closure_plan_free(plan->quotient);
    idvec_clear(&plan->unfolded);
    g_array_unref(plan->optimised_rules);
    g_array_unref(plan->rules);
    g_array_unref(plan->axioms);
    g_ptr_array_unref(plan->helpers);
    arena_free(plan->arena);
    g_free(plan);
}
