#include "engine/algebra/expr.h"

#define FUNCTION_INFO(id, spelling, fewest, most) [FN_##id] = {spelling, fewest, most},
static const FunctionInfo FUNCTIONS[] = {OPERATORS(FUNCTION_INFO) BUILT_INS(FUNCTION_INFO)
                                             PATH_FUNCTIONS(FUNCTION_INFO)};
#undef FUNCTION_INFO

static const char *const AGGREGATE_NAMES[] = {
    [AGGREGATE_COUNT] = "COUNT",
    [AGGREGATE_SUM] = "SUM",
    [AGGREGATE_MIN] = "MIN",
    [AGGREGATE_MAX] = "MAX",
    [AGGREGATE_AVG] = "AVG",
    [AGGREGATE_SAMPLE] = "SAMPLE",
    [AGGREGATE_GROUP_CONCAT] = "GROUP_CONCAT",
};

const FunctionInfo *function_info(Function function)
{
    return &FUNCTIONS[function];
}

const char *aggregate_name(AggregateKind kind)
{
    return AGGREGATE_NAMES[kind];
}

static Expr *expr_new(Arena *arena, Expr fields)
{
    return arena_copy(arena, &fields, sizeof fields);
}

Expr *expr_term(Arena *arena, const char *term)
{
    return expr_new(arena, (Expr){.kind = EXPR_TERM, .term = term});
}

Expr *expr_variable(Arena *arena, Var var)
{
    return expr_new(arena, (Expr){.kind = EXPR_VARIABLE, .var = var});
}

Expr *expr_call(Arena *arena, Function function, Expr *const *args, size_t n_args)
{
    return expr_new(arena, (Expr){.kind = EXPR_CALL,
                                  .function = function,
                                  .n_args = n_args,
                                  .args = arena_copy(arena, args, n_args * sizeof *args)});
}

Expr *expr_exists(Arena *arena, Op *pattern)
{
    return expr_new(arena, (Expr){.kind = EXPR_EXISTS, .pattern = pattern});
}

bool expr_equal(const Expr *a, const Expr *b)
{
    if (a->kind != b->kind || a->n_args != b->n_args || a->pattern != b->pattern ||
        (a->kind == EXPR_VARIABLE && a->var != b->var) ||
        (a->kind == EXPR_CALL && a->function != b->function) || g_strcmp0(a->term, b->term) != 0)
        return false;
    for (size_t i = 0; i < a->n_args; i++)
        if (!expr_equal(a->args[i], b->args[i]))
            return false;
    return true;
}
