#include "rewrite/sparql11/branches.h"

#include "engine/base/remedy.h"
#include "engine/base/text.h"
#include "engine/syntax/print.h"
#include "rewrite/sparql11/list_filters.h"

enum {
    MAX_BRANCHES = 100000 /* Unfolding can be exponential in the depth of the definitions. */
};

UnionBuilder branches_nested(const UnionBuilder *outer, GPtrArray *ops)
{
    UnionBuilder nested = *outer;
    nested.ops = ops;
    nested.repeats = MATCHES_ONCE;
    return nested;
}

bool branches_ok(UnionBuilder *branches)
{
    if (branches->schema->overflowed || *branches->n_branches > MAX_BRANCHES)
        branches_refuse(branches, "it would list too much of the schema",
                        "Name the class or the property", 0);
    return !*branches->error && budget_ok(branches->schema->context.budget);
}

void branches_add(UnionBuilder *branches, Op *op, Multiplicity repeats)
{
    if (!op)
        return;
    ++*branches->n_branches;
    if (branches->ops->len)
        repeats = MAX(repeats, MATCHES_FEW);
    branches->repeats = MAX(branches->repeats, repeats);
    if (op->kind != OP_UNION)
        g_ptr_array_add(branches->ops, op);
    for (size_t i = 0; op->kind == OP_UNION && i < op->n_inputs; i++)
        g_ptr_array_add(branches->ops, op->inputs[i]);
}

Op *branches_unite(UnionBuilder *branches)
{
    Op **ops = (Op **)branches->ops->pdata;
    size_t count = branches->ops->len;
    Op *op = count > 1 ? op_new(branches->arena, OP_UNION, ops, count) : count ? ops[0] : NULL;
    g_ptr_array_set_size(branches->ops, 0);
    return op;
}

void branches_refuse(UnionBuilder *branches, const char *reason, const char *advice,
                     unsigned remedies)
{
    if (*branches->error)
        return;
    g_autofree char *pattern = print_pattern(branches->query, branches->pattern);
    g_autofree char *shown = text_shorten(pattern, 300);
    error_with_remedies(branches->error, RHO_ERROR_UNSUPPORTED, remedies | RHO_REMEDY_EVALUATE,
                        "standard SPARQL cannot express `%s` under these rules: %s\n%s%s the query "
                        "instead of printing it.",
                        shown, reason, advice ? advice : "", advice ? ", or run" : "Run");
}

void branches_refuse_rule(UnionBuilder *branches, const PlanRule *rule, const char *which)
{
    const Clause *clause = rule ? rule->clause : NULL;
    g_autofree char *reason = clause ? g_strdup_printf("it depends on the rule `%s` (%s), %s",
                                                       clause->rule, clause->place, which)
                                     : g_strdup_printf("it depends on a rule, %s", which);
    branches_refuse(branches, reason, NULL, 0);
}

void branches_check_constant(UnionBuilder *branches, Id term)
{
    if (term && branches->lowering->own_literals &&
        schema_view_kind(branches->schema, term) == TERM_LITERAL)
        branches_refuse(branches,
                        "it depends on a literal of the schema or the rules, which the store may "
                        "match in another form",
                        NULL, 0);
}

static bool is_subject(const UnionBuilder *branches, VarOrTerm value)
{
    return branches->subject && !value.term && var_or_term_equal(*branches->subject, value);
}

bool branches_may_bind(const UnionBuilder *branches, Var var, Id term)
{
    TermKind kind = schema_view_kind(branches->schema, term);
    for (const NonBlankVars *entry = branches->non_blank; entry; entry = entry->next)
        if (entry->var == var && kind == TERM_BLANK)
            return false;
    return kind != TERM_LITERAL || !is_subject(branches, (VarOrTerm){.var = var});
}

Op *lowered_subject_filter(const Lowering *lowering, Arena *arena, Op *op, Var var)
{
    Expr *tests[3];
    static const Function KINDS[] = {FN_IS_IRI, FN_IS_BLANK, FN_IS_LITERAL};
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        tests[i] = expr_call(arena, KINDS[i], (Expr *[]){expr_variable(arena, var)}, 1);
    return op_filter(arena, op,
                     lowering->has_triple_terms ? expr_call(arena, FN_OR, tests, 2)
                                                : expr_call(arena, FN_NOT, tests + 2, 1));
}

Op *branches_guard(UnionBuilder *branches, Op *op, VarOrTerm value)
{
    return op && is_subject(branches, value)
               ? lowered_subject_filter(branches->lowering, branches->arena, op, value.var)
               : op;
}

VarOrTerm branches_helper(UnionBuilder *branches, const char *name)
{
    return (VarOrTerm){.var = query_add_variable(branches->query, name, true)};
}

VarOrTerm branches_constant(UnionBuilder *branches, Id term)
{
    return (VarOrTerm){arena_strdup(branches->arena, schema_view_term(branches->schema, term))};
}

Expr *lowered_exists(Query *query, Op *op)
{
    lists_to_filters(query, op);
    return expr_exists(query->arena, op);
}

Op *branches_join(UnionBuilder *branches, Op *left, Op *right)
{
    return left && right ? op_new(branches->arena, OP_JOIN, (Op *[]){left, right}, 2) : NULL;
}

static Op *where(Arena *arena, Op *op, Function is_kind, VarOrTerm value, bool wanted)
{
    TermKind kind = is_kind == FN_IS_IRI     ? TERM_IRI
                    : is_kind == FN_IS_BLANK ? TERM_BLANK
                                             : TERM_LITERAL;
    if (!op || value.term)
        return op && (term_kind(value.term) == kind) == wanted ? op : NULL;
    Expr *test = expr_call(arena, is_kind, (Expr *[]){expr_variable(arena, value.var)}, 1);
    return op_filter(arena, op, wanted ? test : expr_call(arena, FN_NOT, &test, 1));
}

Op *branches_where(UnionBuilder *branches, Op *op, Function is_kind, VarOrTerm value)
{
    return where(branches->arena, op, is_kind, value, true);
}

Op *branches_where_not(UnionBuilder *branches, Op *op, Function is_kind, VarOrTerm value)
{
    return where(branches->arena, op, is_kind, value, false);
}
