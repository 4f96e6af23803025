#include "rewrite/containment/normal_form.h"

#include "engine/algebra/path_parts.h"
#include "engine/expr/evaluate.h"

typedef struct {
    const Query *query;
    Arena *arena;
    size_t n_vars;
    const char **obstacle;
    const bool *outer; /* What the enclosing EXISTS substitutes, or NULL. */
} Builder;

static Branches of_op(const Builder *builder, const Op *op);

static void obstruct(const Builder *builder, const char *obstacle)
{
    if (!*builder->obstacle)
        *builder->obstacle = obstacle;
}

/* The union of two sets of variables, each of which may be NULL. */
static bool *unite(const Builder *builder, const bool *a, const bool *b)
{
    bool *both = ARENA_NEW(builder->arena, bool, builder->n_vars);
    for (size_t var = 0; var < builder->n_vars; var++)
        both[var] = (a && a[var]) || (b && b[var]);
    return both;
}

static Branches only(const Builder *builder, const Claim *claim, const bool *bound)
{
    Arena *arena = builder->arena;
    Branch branch = {builder->query, claim != NULL, ARENA_NEW(arena, const Claim *, 1),
                     bound ? bound : unite(builder, NULL, NULL)};
    branch.claims[0] = claim ? arena_copy(arena, claim, sizeof *claim) : NULL;
    Branch *kept = arena_copy(arena, &branch, sizeof branch);
    return (Branches){1, arena_copy(arena, &kept, sizeof kept)};
}

static Branches always(const Builder *builder)
{
    return only(builder, NULL, NULL);
}

static Branches one(Branch **branch)
{
    return (Branches){1, branch};
}

/* Appends to a list whose array has room up to the next power of two. */
static void add(const Builder *builder, Branches *list, Branches more)
{
    for (size_t i = 0; i < more.count; i++) {
        if (list->count == NORMAL_FORM_MAX_BRANCHES) {
            obstruct(builder, "the limit of 4,096 combinations of unions and options");
            return;
        }
        if (!(list->count & (list->count - 1))) {
            Branch **items = ARENA_NEW(builder->arena, Branch *, MAX(2 * list->count, 1));
            for (size_t j = 0; j < list->count; j++)
                items[j] = list->items[j];
            list->items = items;
        }
        list->items[list->count++] = more.items[i];
    }
}

static Branch *conjoin(const Builder *builder, const Branch *a, const Branch *b)
{
    Branch both = {builder->query, a->n_claims + b->n_claims};
    both.claims = ARENA_NEW(builder->arena, const Claim *, both.n_claims);
    memcpy(both.claims, a->claims, a->n_claims * sizeof(Claim *));
    memcpy(both.claims + a->n_claims, b->claims, b->n_claims * sizeof(Claim *));
    both.bound = unite(builder, a->bound, b->bound);
    return arena_copy(builder->arena, &both, sizeof both);
}

static Branches product(const Builder *builder, Branches left, Branches right)
{
    Branches all = {0};
    size_t count =
        MIN(left.count * right.count, *builder->obstacle ? 16 : NORMAL_FORM_MAX_BRANCHES + 1);
    for (size_t i = 0; i < count; i++) {
        Branch *both = conjoin(builder, left.items[i / right.count], right.items[i % right.count]);
        add(builder, &all, one(&both));
    }
    return all;
}

static Branches same(const Builder *builder, VarOrTerm a, VarOrTerm b, const bool *bound)
{
    return only(builder, &(Claim){CLAIM_SAME, .same = {a, b}}, bound);
}

static Branches absent(const Builder *builder, Branches branches, const bool *shared)
{
    return only(builder, &(Claim){CLAIM_ABSENCE, .absence = {branches, shared}}, NULL);
}

/* Whether its value depends on nothing but its variables. */
static bool is_pure(const Expr *expr)
{
    if (expr->kind == EXPR_EXISTS || expr_is_volatile(expr) ||
        (expr->kind == EXPR_CALL && (expr->function == FN_NOW || expr->function == FN_IRI)))
        return false;
    for (size_t i = 0; i < expr->n_args; i++)
        if (!is_pure(expr->args[i]))
            return false;
    return true;
}

static bool as_slot(const Expr *expr, const bool *visible, VarOrTerm *slot)
{
    *slot = (VarOrTerm){expr->kind == EXPR_TERM ? expr->term : NULL, expr->var};
    return slot->term || (expr->kind == EXPR_VARIABLE && visible[expr->var]);
}

/* An IRI or a plain string equals no term but itself. */
static bool equals_only_itself(VarOrTerm slot)
{
    return slot.term && (term_kind(slot.term) == TERM_IRI || g_str_has_suffix(slot.term, "\""));
}

static Branches of_condition(const Builder *builder, const Expr *expr, bool negated,
                             const bool *visible);

static Branches of_leaf(const Builder *builder, const Expr *expr, bool negated, const bool *visible)
{
    VarOrTerm a;
    VarOrTerm b;
    if (expr->kind == EXPR_CALL && !negated && expr->n_args == 2 &&
        as_slot(expr->args[0], visible, &a) && as_slot(expr->args[1], visible, &b) &&
        (expr->function == FN_SAME_TERM ||
         (expr->function == FN_EQUAL && (equals_only_itself(a) || equals_only_itself(b)))))
        return same(builder, a, b, NULL);
    if (is_pure(expr))
        return only(builder, &(Claim){CLAIM_CONDITION, .condition = expr, negated, visible}, NULL);
    obstruct(builder, "an expression that holds EXISTS, or whose value changes from run to run");
    return always(builder);
}

/* EXISTS is the absence of an absence, which keeps its variables its own. */
static Branches of_exists(const Builder *builder, const Op *pattern, bool negated,
                          const bool *visible)
{
    Builder inner = *builder;
    inner.outer = visible;
    Branches none = absent(builder, of_op(&inner, pattern), visible);
    return negated ? none : absent(builder, none, visible);
}

/* `||` and `&&`, for which De Morgan's laws hold also with errors; and IN, which is an `||`. */
static Branches of_connective(const Builder *builder, const Expr *expr, bool negated,
                              const bool *visible)
{
    bool in = expr->function == FN_IN || expr->function == FN_NOT_IN;
    negated ^= expr->function == FN_NOT_IN;
    bool all = (expr->function == FN_AND) != negated;
    Branches result = all ? always(builder) : (Branches){0};
    for (size_t i = in; i < expr->n_args; i++) {
        const Expr *part =
            in ? expr_call(builder->arena, FN_EQUAL, (Expr *[]){expr->args[0], expr->args[i]}, 2)
               : expr->args[i];
        Branches branches = of_condition(builder, part, negated, visible);
        if (all)
            result = product(builder, result, branches);
        else
            add(builder, &result, branches);
    }
    return result;
}

/* The ways in which the expression, or its negation, is true. */
static Branches of_condition(const Builder *builder, const Expr *expr, bool negated,
                             const bool *visible)
{
    if (expr->kind == EXPR_EXISTS)
        return of_exists(builder, expr->pattern, negated, visible);
    switch (expr->kind == EXPR_CALL ? expr->function : N_FUNCTIONS) {
    case FN_NOT:
        return of_condition(builder, expr->args[0], !negated, visible);
    case FN_NOT_EQUAL:
        return of_leaf(builder, expr_call(builder->arena, FN_EQUAL, expr->args, 2), !negated,
                       visible);
    case FN_BOUND:
        return visible[expr->args[0]->var] != negated ? always(builder) : (Branches){0};
    case FN_AND:
    case FN_OR:
    case FN_IN:
    case FN_NOT_IN:
        return of_connective(builder, expr, negated, visible);
    default:
        return of_leaf(builder, expr, negated, visible);
    }
}

/* Each branch with the condition, which also sees the variables of `more`. */
static Branches where(const Builder *builder, Branches branches, const Expr *condition,
                      const bool *more)
{
    Branches all = {0};
    for (size_t i = 0; condition && i < branches.count; i++) {
        const bool *visible = unite(builder, branches.items[i]->bound, more);
        Branches ways = of_condition(builder, condition, false, visible);
        add(builder, &all, product(builder, one(&branches.items[i]), ways));
    }
    return condition ? all : branches;
}

static Branches of_pattern(const Builder *builder, const Op *op)
{
    bool *bound = unite(builder, NULL, NULL);
    const VarOrTerm slots[] = {op->s, op->o, op->kind == OP_TRIPLE ? op->p : op->o};
    for (size_t i = 0; i < G_N_ELEMENTS(slots); i++)
        if (!slots[i].term)
            bound[slots[i].var] = true;
    if (op->kind == OP_PATH && op->stateful_path)
        obstruct(builder, "a path with variables or sums");
    if (op->kind == OP_PATH && builder->outer && path_is_nullable(op->path))
        obstruct(builder, "a path that can have length zero, inside EXISTS");
    return only(builder, &(Claim){CLAIM_PATTERN, .pattern = op}, bound);
}

static Branches of_left_join(const Builder *builder, const Op *op)
{
    Branches left = of_op(builder, op->inputs[0]);
    Branches right = of_op(builder, op->inputs[1]);
    Branches all = {0};
    for (size_t i = 0; i < left.count && all.count < NORMAL_FORM_MAX_BRANCHES; i++) {
        const bool *shared = unite(builder, left.items[i]->bound, builder->outer);
        Branches matches = where(builder, right, op->expr, shared);
        add(builder, &all, product(builder, one(&left.items[i]), absent(builder, matches, shared)));
        add(builder, &all, product(builder, one(&left.items[i]), matches));
    }
    if (all.count == NORMAL_FORM_MAX_BRANCHES)
        obstruct(builder, "the limit of 4,096 combinations of unions and options");
    return all;
}

static bool overlap(const Builder *builder, const Branch *a, const Branch *b)
{
    for (size_t var = 0; var < builder->n_vars; var++)
        if (a->bound[var] && b->bound[var])
            return true;
    return false;
}

static Branches of_minus(const Builder *builder, const Op *op)
{
    if (builder->outer)
        obstruct(builder, "MINUS inside EXISTS");
    Branches left = of_op(builder, op->inputs[0]);
    Branches right = of_op(builder, op->inputs[1]);
    Branches all = {0};
    for (size_t i = 0; i < left.count; i++) {
        Branches removing = {0};
        for (size_t j = 0; j < right.count; j++)
            if (overlap(builder, left.items[i], right.items[j]))
                add(builder, &removing, one(&right.items[j]));
        Branches kept = absent(builder, removing, left.items[i]->bound);
        add(builder, &all, product(builder, one(&left.items[i]), kept));
    }
    return all;
}

static Branches binding(const Builder *builder, Var var, VarOrTerm value)
{
    bool *bound = unite(builder, NULL, NULL);
    bound[var] = true;
    return same(builder, (VarOrTerm){.var = var}, value, bound);
}

static Branches of_extend(const Builder *builder, const Op *op)
{
    if (builder->outer || (op->expr->kind != EXPR_TERM && op->expr->kind != EXPR_VARIABLE))
        obstruct(builder, builder->outer ? "BIND inside EXISTS" : "a computed value (BIND or AS)");
    Branches input = of_op(builder, op->inputs[0]);
    Branches all = {0};
    for (size_t i = 0; i < input.count; i++) {
        VarOrTerm value;
        Branches branch = one(&input.items[i]);
        if (as_slot(op->expr, input.items[i]->bound, &value))
            branch = product(builder, branch, binding(builder, op->var, value));
        add(builder, &all, branch);
    }
    return all;
}

static Branches of_values(const Builder *builder, const Op *op)
{
    Branches all = {0};
    for (size_t row = 0; row < MIN(op->n_rows, NORMAL_FORM_MAX_BRANCHES + 1); row++) {
        Branches branch = always(builder);
        for (size_t i = 0; i < op->n_vars; i++) {
            const char *cell = op->cells[row * op->n_vars + i];
            if (cell)
                branch = product(builder, branch, binding(builder, op->vars[i], (VarOrTerm){cell}));
        }
        add(builder, &all, branch);
    }
    return all;
}

static Branches of_project(const Builder *builder, const Op *op)
{
    if (builder->outer)
        obstruct(builder, "a subquery inside EXISTS");
    Branches input = of_op(builder, op->inputs[0]);
    Branches all = {0};
    for (size_t i = 0; i < input.count; i++) {
        Branch *branch = arena_copy(builder->arena, input.items[i], sizeof(Branch));
        bool *bound = unite(builder, NULL, NULL);
        for (size_t j = 0; j < op->n_vars; j++)
            bound[op->vars[j]] = branch->bound[op->vars[j]];
        branch->bound = bound;
        add(builder, &all, one(&branch));
    }
    return all;
}

/* A join, or an operator that changes no row, or one that cannot be followed. */
static Branches of_inputs(const Builder *builder, const Op *op)
{
    static const char *const obstacles[] = {
        [OP_GRAPH] = "GRAPH",
        [OP_SERVICE] = "SERVICE",
        [OP_GROUP] = "grouping or an aggregate",
        [OP_SLICE] = "LIMIT or OFFSET",
    };
    Branches all = always(builder);
    for (size_t i = 0; i < op->n_inputs; i++)
        all = product(builder, all, of_op(builder, op->inputs[i]));
    if (op->kind < G_N_ELEMENTS(obstacles) && obstacles[op->kind])
        obstruct(builder, obstacles[op->kind]);
    return all;
}

static Branches of_op(const Builder *builder, const Op *op)
{
    Branches all = {0};
    switch (op->kind) {
    case OP_TRIPLE:
    case OP_PATH:
        return of_pattern(builder, op);
    case OP_UNION:
        for (size_t i = 0; i < op->n_inputs; i++)
            add(builder, &all, of_op(builder, op->inputs[i]));
        return all;
    case OP_LEFT_JOIN:
        return of_left_join(builder, op);
    case OP_MINUS:
        return of_minus(builder, op);
    case OP_FILTER:
        return where(builder, of_op(builder, op->inputs[0]), op->expr, builder->outer);
    case OP_EXTEND:
        return of_extend(builder, op);
    case OP_VALUES:
        return of_values(builder, op);
    case OP_PROJECT:
        return of_project(builder, op);
    default:
        return of_inputs(builder, op);
    }
}

Branches normal_form(const Query *query, const Op *root, Arena *arena, const char **obstacle)
{
    Builder builder = {query, arena, query->variables->len, obstacle};
    if (builder.n_vars <= NORMAL_FORM_MAX_VARIABLES)
        return of_op(&builder, root);
    obstruct(&builder, "the limit of 1,000 variables");
    return (Branches){0};
}
