#include "rewrite/containment/normal_form.h"

#include "engine/algebra/path_parts.h"
#include "engine/expr/evaluate.h"

typedef struct {
    const Query *query;
    Arena *arena;
    size_t n_vars;
    const char **unsupported;
    const bool *outer; /* What the enclosing EXISTS substitutes, or NULL. */
} DnfBuilder;

static Dnf of_op(const DnfBuilder *builder, const Op *op);

static void mark_unsupported(const DnfBuilder *builder, const char *unsupported)
{
    if (!*builder->unsupported)
        *builder->unsupported = unsupported;
}

/* The union of two sets of variables, each of which may be NULL. */
static bool *var_union(const DnfBuilder *builder, const bool *a, const bool *b)
{
    bool *both = ARENA_NEW(builder->arena, bool, builder->n_vars);
    for (size_t var = 0; var < builder->n_vars; var++)
        both[var] = (a && a[var]) || (b && b[var]);
    return both;
}

static Dnf only(const DnfBuilder *builder, const DnfLiteral *literal, const bool *bound)
{
    Arena *arena = builder->arena;
    Disjunct disjunct = {.query = builder->query,
                         .n_literals = literal != NULL,
                         .literals = ARENA_NEW(arena, const DnfLiteral *, 1),
                         .bound = bound ? bound : var_union(builder, NULL, NULL)};
    disjunct.literals[0] = literal ? arena_copy(arena, literal, sizeof *literal) : NULL;
    Disjunct *kept = arena_copy(arena, &disjunct, sizeof disjunct);
    return (Dnf){1, arena_copy(arena, &kept, sizeof kept)};
}

static Dnf always(const DnfBuilder *builder)
{
    return only(builder, NULL, NULL);
}

static Dnf one(Disjunct **disjunct)
{
    return (Dnf){1, disjunct};
}

/* Appends to a list whose array has room up to the next power of two. */
static void add(const DnfBuilder *builder, Dnf *list, Dnf more)
{
    for (size_t i = 0; i < more.count; i++) {
        if (list->count == NORMAL_FORM_MAX_DISJUNCTS) {
            mark_unsupported(builder, "the limit of 4,096 combinations of unions and options");
            return;
        }
        if (!(list->count & (list->count - 1))) {
            Disjunct **items = ARENA_NEW(builder->arena, Disjunct *, MAX(2 * list->count, 1));
            for (size_t j = 0; j < list->count; j++)
                items[j] = list->items[j];
            list->items = items;
        }
        list->items[list->count++] = more.items[i];
    }
}

static Disjunct *conjoin(const DnfBuilder *builder, const Disjunct *a, const Disjunct *b)
{
    Disjunct both = {builder->query, a->n_literals + b->n_literals};
    both.literals = ARENA_NEW(builder->arena, const DnfLiteral *, both.n_literals);
    memcpy(both.literals, a->literals, a->n_literals * sizeof(DnfLiteral *));
    memcpy(both.literals + a->n_literals, b->literals, b->n_literals * sizeof(DnfLiteral *));
    both.bound = var_union(builder, a->bound, b->bound);
    return arena_copy(builder->arena, &both, sizeof both);
}

static Dnf product(const DnfBuilder *builder, Dnf left, Dnf right)
{
    Dnf all = {0};
    size_t count =
        MIN(left.count * right.count, *builder->unsupported ? 16 : NORMAL_FORM_MAX_DISJUNCTS + 1);
    for (size_t i = 0; i < count; i++) {
        Disjunct *both =
            conjoin(builder, left.items[i / right.count], right.items[i % right.count]);
        add(builder, &all, one(&both));
    }
    return all;
}

static Dnf equality(const DnfBuilder *builder, VarOrTerm a, VarOrTerm b, const bool *bound)
{
    return only(builder, &(DnfLiteral){DNF_EQUALITY, .same = {a, b}}, bound);
}

static Dnf negate(const DnfBuilder *builder, Dnf dnf, const bool *shared)
{
    return only(builder, &(DnfLiteral){DNF_NEGATION, .negation = {dnf, shared}}, NULL);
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

static bool as_var_or_term(const Expr *expr, const bool *visible, VarOrTerm *arg)
{
    *arg = (VarOrTerm){expr->kind == EXPR_TERM ? expr->term : NULL, expr->var};
    return arg->term || (expr->kind == EXPR_VARIABLE && visible[expr->var]);
}

/* An IRI equals no term but itself. A string does: "a" = "a"^^xsd:token. */
static bool equals_only_itself(VarOrTerm arg)
{
    return arg.term && term_kind(arg.term) == TERM_IRI;
}

static Dnf of_condition(const DnfBuilder *builder, const Expr *expr, bool negated,
                        const bool *visible);

static Dnf of_leaf(const DnfBuilder *builder, const Expr *expr, bool negated, const bool *visible)
{
    VarOrTerm a;
    VarOrTerm b;
    if (expr->kind == EXPR_CALL && !negated && expr->n_args == 2 &&
        as_var_or_term(expr->args[0], visible, &a) && as_var_or_term(expr->args[1], visible, &b) &&
        (expr->function == FN_SAME_TERM ||
         (expr->function == FN_EQUAL && (equals_only_itself(a) || equals_only_itself(b)))))
        return equality(builder, a, b, NULL);
    if (is_pure(expr))
        return only(
            builder,
            &(DnfLiteral){
                .kind = DNF_CONDITION, .condition = expr, .negated = negated, .visible = visible},
            NULL);
    mark_unsupported(builder,
                     "an expression that holds EXISTS, or whose value changes from run to run");
    return always(builder);
}

/* EXISTS becomes a double negation, which keeps its variables local. */
static Dnf of_exists(const DnfBuilder *builder, const Op *pattern, bool negated,
                     const bool *visible)
{
    DnfBuilder inner = *builder;
    inner.outer = visible;
    Dnf none = negate(builder, of_op(&inner, pattern), visible);
    return negated ? none : negate(builder, none, visible);
}

/* `||` and `&&`, for which De Morgan's laws hold also with errors; and IN, which is an `||`. */
static Dnf of_connective(const DnfBuilder *builder, const Expr *expr, bool negated,
                         const bool *visible)
{
    bool in = expr->function == FN_IN || expr->function == FN_NOT_IN;
    negated ^= expr->function == FN_NOT_IN;
    bool all = (expr->function == FN_AND) != negated;
    Dnf result = all ? always(builder) : (Dnf){0};
    for (size_t i = in; i < expr->n_args; i++) {
        const Expr *part =
            in ? expr_call(builder->arena, FN_EQUAL, (Expr *[]){expr->args[0], expr->args[i]}, 2)
               : expr->args[i];
        Dnf dnf = of_condition(builder, part, negated, visible);
        if (all)
            result = product(builder, result, dnf);
        else
            add(builder, &result, dnf);
    }
    return result;
}

/* The DNF of the expression, or of its negation. */
static Dnf of_condition(const DnfBuilder *builder, const Expr *expr, bool negated,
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
        return visible[expr->args[0]->var] != negated ? always(builder) : (Dnf){0};
    case FN_AND:
    case FN_OR:
    case FN_IN:
    case FN_NOT_IN:
        return of_connective(builder, expr, negated, visible);
    default:
        return of_leaf(builder, expr, negated, visible);
    }
}

/* Conjoins each disjunct with the condition, which also sees the variables of `more`. */
static Dnf where(const DnfBuilder *builder, Dnf dnf, const Expr *condition, const bool *more)
{
    Dnf all = {0};
    for (size_t i = 0; condition && i < dnf.count; i++) {
        const bool *visible = var_union(builder, dnf.items[i]->bound, more);
        Dnf cases = of_condition(builder, condition, false, visible);
        add(builder, &all, product(builder, one(&dnf.items[i]), cases));
    }
    return condition ? all : dnf;
}

static Dnf of_pattern(const DnfBuilder *builder, const Op *op)
{
    bool *bound = var_union(builder, NULL, NULL);
    const VarOrTerm args[] = {op->s, op->o, op->kind == OP_TRIPLE ? op->p : op->o};
    for (size_t i = 0; i < G_N_ELEMENTS(args); i++)
        if (!args[i].term)
            bound[args[i].var] = true;
    if (op->kind == OP_PATH && op->stateful_path)
        mark_unsupported(builder, "a path with variables or sums");
    if (op->kind == OP_PATH && builder->outer && path_is_nullable(op->path))
        mark_unsupported(builder, "a path that can have length zero, inside EXISTS");
    return only(builder, &(DnfLiteral){DNF_PATTERN, .pattern = op}, bound);
}

static Dnf of_left_join(const DnfBuilder *builder, const Op *op)
{
    Dnf left = of_op(builder, op->inputs[0]);
    Dnf right = of_op(builder, op->inputs[1]);
    Dnf all = {0};
    for (size_t i = 0; i < left.count && all.count < NORMAL_FORM_MAX_DISJUNCTS; i++) {
        const bool *shared = var_union(builder, left.items[i]->bound, builder->outer);
        Dnf matches = where(builder, right, op->expr, shared);
        add(builder, &all, product(builder, one(&left.items[i]), negate(builder, matches, shared)));
        add(builder, &all, product(builder, one(&left.items[i]), matches));
    }
    if (all.count == NORMAL_FORM_MAX_DISJUNCTS)
        mark_unsupported(builder, "the limit of 4,096 combinations of unions and options");
    return all;
}

static bool overlap(const DnfBuilder *builder, const Disjunct *a, const Disjunct *b)
{
    for (size_t var = 0; var < builder->n_vars; var++)
        if (a->bound[var] && b->bound[var])
            return true;
    return false;
}

static Dnf of_minus(const DnfBuilder *builder, const Op *op)
{
    if (builder->outer)
        mark_unsupported(builder, "MINUS inside EXISTS");
    Dnf left = of_op(builder, op->inputs[0]);
    Dnf right = of_op(builder, op->inputs[1]);
    Dnf all = {0};
    for (size_t i = 0; i < left.count; i++) {
        Dnf removing = {0};
        for (size_t j = 0; j < right.count; j++)
            if (overlap(builder, left.items[i], right.items[j]))
                add(builder, &removing, one(&right.items[j]));
        Dnf kept = negate(builder, removing, left.items[i]->bound);
        add(builder, &all, product(builder, one(&left.items[i]), kept));
    }
    return all;
}

static Dnf binding(const DnfBuilder *builder, Var var, VarOrTerm value)
{
    bool *bound = var_union(builder, NULL, NULL);
    bound[var] = true;
    return equality(builder, (VarOrTerm){.var = var}, value, bound);
}

static Dnf of_extend(const DnfBuilder *builder, const Op *op)
{
    if (builder->outer || (op->expr->kind != EXPR_TERM && op->expr->kind != EXPR_VARIABLE))
        mark_unsupported(builder,
                         builder->outer ? "BIND inside EXISTS" : "a computed value (BIND or AS)");
    Dnf input = of_op(builder, op->inputs[0]);
    Dnf all = {0};
    for (size_t i = 0; i < input.count; i++) {
        VarOrTerm value;
        Dnf disjunct = one(&input.items[i]);
        if (as_var_or_term(op->expr, input.items[i]->bound, &value))
            disjunct = product(builder, disjunct, binding(builder, op->var, value));
        add(builder, &all, disjunct);
    }
    return all;
}

static Dnf of_values(const DnfBuilder *builder, const Op *op)
{
    Dnf all = {0};
    for (size_t row = 0; row < MIN(op->n_rows, NORMAL_FORM_MAX_DISJUNCTS + 1); row++) {
        Dnf disjunct = always(builder);
        for (size_t i = 0; i < op->n_vars; i++) {
            const char *cell = op->cells[row * op->n_vars + i];
            if (cell)
                disjunct =
                    product(builder, disjunct, binding(builder, op->vars[i], (VarOrTerm){cell}));
        }
        add(builder, &all, disjunct);
    }
    return all;
}

static Dnf of_project(const DnfBuilder *builder, const Op *op)
{
    if (builder->outer)
        mark_unsupported(builder, "a subquery inside EXISTS");
    Dnf input = of_op(builder, op->inputs[0]);
    Dnf all = {0};
    for (size_t i = 0; i < input.count; i++) {
        Disjunct *disjunct = arena_copy(builder->arena, input.items[i], sizeof(Disjunct));
        bool *bound = var_union(builder, NULL, NULL);
        for (size_t j = 0; j < op->n_vars; j++)
            bound[op->vars[j]] = disjunct->bound[op->vars[j]];
        disjunct->bound = bound;
        add(builder, &all, one(&disjunct));
    }
    return all;
}

/* A join, an operator that changes no row, or an unsupported one. */
static Dnf of_inputs(const DnfBuilder *builder, const Op *op)
{
    static const char *const unsupported[] = {
        [OP_GRAPH] = "GRAPH",
        [OP_SERVICE] = "SERVICE",
        [OP_GROUP] = "grouping or an aggregate",
        [OP_SLICE] = "LIMIT or OFFSET",
    };
    Dnf all = always(builder);
    for (size_t i = 0; i < op->n_inputs; i++)
        all = product(builder, all, of_op(builder, op->inputs[i]));
    if (op->kind < G_N_ELEMENTS(unsupported) && unsupported[op->kind])
        mark_unsupported(builder, unsupported[op->kind]);
    return all;
}

static Dnf of_op(const DnfBuilder *builder, const Op *op)
{
    Dnf all = {0};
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

Dnf normal_form(const Query *query, const Op *root, Arena *arena, const char **unsupported)
{
    DnfBuilder builder = {.query = query,
                          .arena = arena,
                          .n_vars = query->variables->len,
                          .unsupported = unsupported};
    if (builder.n_vars <= NORMAL_FORM_MAX_VARIABLES)
        return of_op(&builder, root);
    mark_unsupported(&builder, "the limit of 1,000 variables");
    return (Dnf){0};
}
