#include "rewrite/sparql11/branches.h"

#include "engine/base/remedy.h"
#include "engine/base/text.h"
#include "engine/syntax/print.h"

void branches_add(UnionBuilder *branches, Op *op, Multiplicity repeats)
{
    if (!op)
        return;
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

VarOrTerm branches_helper(UnionBuilder *branches, const char *name)
{
    return (VarOrTerm){.var = query_add_variable(branches->query, name, true)};
}

VarOrTerm branches_constant(UnionBuilder *branches, Id term)
{
    return (VarOrTerm){arena_strdup(branches->arena, hierarchy_term(branches->hierarchy, term))};
}

VarOrTerm branches_role(UnionBuilder *branches, VocabRole role)
{
    return (VarOrTerm){arena_strdup(branches->arena, branches->lowering->regime->vocabulary[role])};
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
