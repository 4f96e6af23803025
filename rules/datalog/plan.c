#include "rules/datalog/plan.h"

VarOrId compiler_arg(const Compiler *compiler, VarOrTerm slot)
{
    if (!slot.term)
        return (VarOrId){NO_ID, slot.var};
    return (VarOrId){dict_intern(compiler->terms, span_of(slot.term), compiler->budget), 0};
}

uint32_t compiler_add_table(const Compiler *compiler, const char *helper)
{
    g_ptr_array_add(compiler->plan->helpers, (char *)helper);
    return compiler->plan->helpers->len - 1;
}

void compiler_add_rule(const Compiler *compiler, GArray *rules, PlanRule rule)
{
    Arena *arena = compiler->plan->arena;
    rule.patterns = arena_copy(arena, rule.patterns, rule.n_patterns * sizeof(Pattern));
    rule.filters = arena_copy(arena, rule.filters, rule.n_filters * sizeof(Filter));
    g_array_append_val(rules, rule);
}

/* Numbers that the clauses of a set share. */
typedef struct {
    GHashTable *tables;  /* By helper predicate. */
    GHashTable *filters; /* By Expr, from 1. */
} Numbers;

static Pattern compile_atom(const Compiler *compiler, const Numbers *numbers, const Atom *atom)
{
    uint32_t table = TABLE_GRAPH;
    if (atom->helper) {
        if (!g_hash_table_contains(numbers->tables, atom->helper))
            g_hash_table_insert(numbers->tables, (char *)atom->helper,
                                GUINT_TO_POINTER(compiler_add_table(compiler, atom->helper)));
        table = GPOINTER_TO_UINT(g_hash_table_lookup(numbers->tables, atom->helper));
    }
    Pattern pattern = {table, compiler_arg(compiler, atom->s)};
    pattern.p = compiler_arg(compiler, atom->p);
    pattern.o = compiler_arg(compiler, atom->o);
    return pattern;
}

static bool is_call(const Expr *expr, Function function)
{
    return expr->kind == EXPR_CALL && expr->function == function;
}

static Filter compile_filter(const Compiler *compiler, const Numbers *numbers, const Expr *expr)
{
    Filter filter = {filter_variables(expr)};
    const Expr *same = is_call(expr, FN_NOT) ? expr->args[0] : NULL;
    if (same && is_call(same, FN_SAME_TERM) && same->args[0]->kind == EXPR_VARIABLE &&
        same->args[1]->kind == EXPR_VARIABLE) {
        filter.a.var = same->args[0]->var;
        filter.b.var = same->args[1]->var;
        return filter;
    }
    if (!g_hash_table_contains(numbers->filters, expr))
        g_hash_table_insert(numbers->filters, (Expr *)expr,
                            GSIZE_TO_POINTER(++compiler->plan->n_filters));
    filter.expr = expr;
    filter.number = GPOINTER_TO_SIZE(g_hash_table_lookup(numbers->filters, expr)) - 1;
    return filter;
}

static void compile_body(const Compiler *compiler, const Numbers *numbers, const Clause *clause,
                         Pattern *patterns)
{
    Pattern plain[CLAUSE_MAX_ATOMS];
    size_t n_plain = 0;
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (!clause->atoms[i].path)
            plain[n_plain++] = patterns[i] = compile_atom(compiler, numbers, &clause->atoms[i]);
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (clause->atoms[i].path)
            patterns[i] = compile_path_atom(compiler, clause, &clause->atoms[i], plain, n_plain);
}

static void compile_clauses(const Compiler *compiler, const Numbers *numbers, const RuleSet *set)
{
    GArray *rules = compiler->plan->rules;
    Pattern patterns[CLAUSE_MAX_ATOMS];
    for (size_t i = 0; i < set->clauses->len; i++) {
        const Clause *clause = ruleset_clause(set, i);
        if (!i || clause->atoms != ruleset_clause(set, i - 1)->atoms) /* Else a further head. */
            compile_body(compiler, numbers, clause, patterns);
        g_autofree Filter *filters = g_new(Filter, clause->n_filters);
        for (size_t k = 0; k < clause->n_filters; k++)
            filters[k] = compile_filter(compiler, numbers, clause->filters[k]);
        VarOrId number = {rules->len + 1};
        Pattern head = clause->head ? compile_atom(compiler, numbers, clause->head)
                                    : (Pattern){TABLE_CONTRADICTED, number, number, number};
        compiler_add_rule(compiler, rules,
                          (PlanRule){clause, PURPOSE_CLAUSE, clause->n_atoms, patterns,
                                     clause->n_filters, filters, head});
    }
}

ClosurePlan *closure_plan_new(const RuleSet *rules, Dict *terms, Budget *budget, GError **error)
{
    g_autoptr(ClosurePlan) plan = g_new(ClosurePlan, 1);
    *plan = (ClosurePlan){
        .arena = arena_new(),
        .terms = terms,
        .helpers = g_ptr_array_new(),
        .axioms = g_array_new(FALSE, FALSE, sizeof(Pattern)),
        .rules = g_array_new(FALSE, FALSE, sizeof(PlanRule)),
        .shortcuts = g_array_new(FALSE, FALSE, sizeof(PlanRule)),
    };
    g_ptr_array_set_size(plan->helpers, N_FIXED_TABLES);

    g_autoptr(GHashTable) tables = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) filters = g_hash_table_new(NULL, NULL);
    Compiler compiler = {plan, terms, budget};
    Numbers numbers = {tables, filters};
    for (size_t i = 0; i < rules->axioms->len; i++) {
        Pattern axiom = compile_atom(&compiler, &numbers, ruleset_axiom(rules, i));
        g_array_append_val(plan->axioms, axiom);
    }
    compile_clauses(&compiler, &numbers, rules);
    compile_shortcuts(&compiler);
    return budget_check(budget, error) ? g_steal_pointer(&plan) : NULL;
}

void closure_plan_free(ClosurePlan *plan)
{
    if (!plan)
        return;
    g_array_unref(plan->shortcuts);
    g_array_unref(plan->rules);
    g_array_unref(plan->axioms);
    g_ptr_array_unref(plan->helpers);
    arena_free(plan->arena);
    g_free(plan);
}
