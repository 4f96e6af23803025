#include "rules/language/branches.h"

#include "engine/expr/evaluate.h"

typedef struct {
    const Query *query;
    const YamlNode *node;
    GError **error;
} Splitter;

static void branch_free(void *data)
{
    RuleBranch *branch = data;
    g_array_unref(branch->atoms);
    g_ptr_array_unref(branch->filters);
    g_free(branch);
}

static RuleBranch *add_branch(GPtrArray *branches)
{
    RuleBranch *branch = g_new(RuleBranch, 1);
    *branch = (RuleBranch){g_array_new(FALSE, FALSE, sizeof(Atom)), g_ptr_array_new()};
    g_ptr_array_add(branches, branch);
    return branch;
}

static void branch_extend(RuleBranch *branch, const RuleBranch *other)
{
    g_array_append_vals(branch->atoms, other->atoms->data, other->atoms->len);
    g_ptr_array_extend(branch->filters, other->filters, NULL, NULL);
}

uint64_t branch_variables(const RuleBranch *branch)
{
    uint64_t variables = 0;
    for (size_t i = 0; i < branch->atoms->len; i++)
        variables |= atom_variables(&g_array_index(branch->atoms, Atom, i));
    return variables;
}

static bool check_count(const Splitter *splitter, size_t n_branches)
{
    return n_branches <= RULE_MAX_BRANCHES ||
           error_at(splitter->error, RHO_ERROR_LIMIT, splitter->node->source, splitter->node->begin,
                    "the UNIONs and `|` of this rule multiply out to more than %d branches",
                    RULE_MAX_BRANCHES);
}

static bool split(const Splitter *splitter, const Op *op, GPtrArray *out);

static bool split_join(const Splitter *splitter, const Op *op, GPtrArray *out)
{
    g_autoptr(GPtrArray) so_far = g_ptr_array_new_with_free_func(branch_free);
    add_branch(so_far);
    for (size_t i = 0; i < op->n_inputs; i++) {
        g_autoptr(GPtrArray) left = g_steal_pointer(&so_far);
        g_autoptr(GPtrArray) right = g_ptr_array_new_with_free_func(branch_free);
        if (!split(splitter, op->inputs[i], right) ||
            !check_count(splitter, left->len * right->len))
            return false;
        so_far = g_ptr_array_new_with_free_func(branch_free);
        for (size_t k = 0; k < left->len * right->len; k++) {
            RuleBranch *both = add_branch(so_far);
            branch_extend(both, left->pdata[k / right->len]);
            branch_extend(both, right->pdata[k % right->len]);
            if (both->atoms->len > CLAUSE_MAX_ATOMS)
                return error_at(splitter->error, RHO_ERROR_LIMIT, splitter->node->source,
                                splitter->node->begin, "a rule can join at most %d patterns",
                                CLAUSE_MAX_ATOMS);
        }
    }
    g_ptr_array_extend_and_steal(out, g_steal_pointer(&so_far));
    return true;
}

static bool check_functions(const Splitter *splitter, const Expr *expr)
{
    const YamlNode *node = splitter->node;
    if (expr->kind == EXPR_EXISTS)
        return snippet_fail(node, "EXISTS", splitter->error,
                            "a rule cannot use EXISTS: join the pattern instead; and no rule can "
                            "depend on a triple being absent, since another may yet infer it");
    for (size_t i = 0; i < expr->n_args; i++)
        if (!check_functions(splitter, expr->args[i]))
            return false;
    if (expr->kind == EXPR_CALL && (expr->function == FN_NOW || expr_is_volatile(expr)))
        return snippet_fail(node, "NOW RAND UUID STRUUID BNODE", splitter->error,
                            "a rule cannot use a function whose value changes from call to call");
    return true;
}

/* Has the evaluator refuse an unknown function now, while its place in the file is known. */
static bool check_compiles(const Splitter *splitter, const Expr *expr)
{
    g_autoptr(GError) inner = NULL;
    g_autoptr(Dict) terms = dict_new(NULL);
    g_autoptr(Evaluator) evaluator = evaluator_new(splitter->query, terms, NULL);
    if (evaluator_compile(evaluator, expr, NULL, NULL, &inner))
        return true;
    snippet_relocate(splitter->node, inner, splitter->error);
    return false;
}

/* Each side of && is a filter of its own, to be tried as soon as its variables are bound. */
static void add_conjuncts(RuleBranch *branch, Expr *expr)
{
    if (expr->kind != EXPR_CALL || expr->function != FN_AND) {
        g_ptr_array_add(branch->filters, expr);
        return;
    }
    for (size_t i = 0; i < expr->n_args; i++)
        add_conjuncts(branch, expr->args[i]);
}

static bool split_filter(const Splitter *splitter, const Op *op, GPtrArray *out)
{
    size_t first = out->len;
    if (!check_functions(splitter, op->expr) || !check_compiles(splitter, op->expr) ||
        !split(splitter, op->inputs[0], out))
        return false;
    for (size_t i = first; i < out->len; i++) {
        uint64_t unbound = filter_variables(op->expr) & ~branch_variables(out->pdata[i]);
        if (unbound) {
            const Variable *variable = query_variable(splitter->query, __builtin_ctzll(unbound));
            g_autofree char *name = g_strconcat("?", variable->name, NULL);
            return snippet_fail(splitter->node, name, splitter->error,
                                "FILTER tests %s, which the patterns of its group do not bind%s",
                                name, out->len - first > 1 ? " in every branch" : "");
        }
        add_conjuncts(out->pdata[i], op->expr);
    }
    return true;
}

static bool refuse(const Splitter *splitter, const Op *op)
{
    static const char *const keywords[OP_SLICE + 1] = {
        [OP_LEFT_JOIN] = "OPTIONAL", [OP_MINUS] = "MINUS", [OP_EXTEND] = "BIND",
        [OP_VALUES] = "VALUES",      [OP_GRAPH] = "GRAPH", [OP_SERVICE] = "SERVICE",
    };
    const char *keyword = keywords[op->kind] ? keywords[op->kind] : "SELECT";
    return snippet_fail(splitter->node, keyword, splitter->error,
                        "a rule cannot use %s: `if` takes triple patterns, property paths, UNION "
                        "and FILTER",
                        keyword);
}

/* Adds the branches of `op` to `out`. */
static bool split(const Splitter *splitter, const Op *op, GPtrArray *out)
{
    switch (op->kind) {
    case OP_TRIPLE:
    case OP_PATH: {
        Atom atom = {
            .s = op->s, .p = op->p, .o = op->o, .path = op->kind == OP_PATH ? op->path : NULL};
        g_array_append_val(add_branch(out)->atoms, atom);
        return true;
    }
    case OP_JOIN:
        return split_join(splitter, op, out);
    case OP_UNION:
        for (size_t i = 0; i < op->n_inputs; i++)
            if (!split(splitter, op->inputs[i], out) || !check_count(splitter, out->len))
                return false;
        return true;
    case OP_FILTER:
        return split_filter(splitter, op, out);
    default:
        return refuse(splitter, op);
    }
}

GPtrArray *branches_of(const Query *query, const YamlNode *node, GError **error)
{
    g_autoptr(GPtrArray) branches = g_ptr_array_new_with_free_func(branch_free);
    const Op *pattern = query->root->kind == OP_PROJECT ? query->root->inputs[0] : query->root;
    if (!split(&(Splitter){query, node, error}, pattern, branches))
        return NULL;
    return g_steal_pointer(&branches);
}
