/* Expressions, with no more brackets than the grammar needs. */
#include "engine/syntax/printer/printer.h"

typedef enum {
    BINDS_AS_OR,
    BINDS_AS_AND,
    BINDS_AS_COMPARISON,
    BINDS_AS_SUM,
    BINDS_AS_PRODUCT,
    BINDS_AS_UNARY,
    BINDS_AS_PRIMARY,
} Binding;

static bool is_not_exists(const Expr *expr)
{
    return expr->kind == EXPR_CALL && expr->function == FN_NOT &&
           expr->args[0]->kind == EXPR_EXISTS;
}

static Binding binding_of(const Expr *expr)
{
    if (expr->kind != EXPR_CALL || expr->function >= FIRST_BUILT_IN || is_not_exists(expr))
        return BINDS_AS_PRIMARY;
    switch (expr->function) {
    case FN_OR:
        return BINDS_AS_OR;
    case FN_AND:
        return BINDS_AS_AND;
    case FN_ADD:
    case FN_SUBTRACT:
        return BINDS_AS_SUM;
    case FN_MULTIPLY:
    case FN_DIVIDE:
        return BINDS_AS_PRODUCT;
    default:
        return function_info(expr->function)->most == 1 ? BINDS_AS_UNARY : BINDS_AS_COMPARISON;
    }
}

void write_bracketed(Printer *printer, const Expr *expr)
{
    write_text(printer, "(");
    write_expr(printer, expr);
    write_text(printer, ")");
}

static void write_operand(Printer *printer, const Expr *expr, Binding least)
{
    if (binding_of(expr) < least)
        write_bracketed(printer, expr);
    else
        write_expr(printer, expr);
}

static void write_arguments(Printer *printer, Expr *const *args, size_t count)
{
    write_text(printer, "(");
    for (size_t i = 0; i < count; i++) {
        write_text(printer, i ? ", " : "");
        write_expr(printer, args[i]);
    }
    write_text(printer, ")");
}

/* A sign would become part of a number that follows it. */
static void write_unary(Printer *printer, const Expr *expr)
{
    write_text(printer, function_info(expr->function)->spelling);
    if (expr->args[0]->kind == EXPR_TERM)
        write_bracketed(printer, expr->args[0]);
    else
        write_operand(printer, expr->args[0], BINDS_AS_PRIMARY);
}

static void write_infix(Printer *printer, const Expr *expr)
{
    Binding binding = binding_of(expr);
    bool chains = binding == BINDS_AS_SUM || binding == BINDS_AS_PRODUCT;
    bool is_membership = expr->function == FN_IN || expr->function == FN_NOT_IN;
    write_operand(printer, expr->args[0], chains ? binding : binding + 1);
    for (size_t i = 1; i < (is_membership ? 2 : expr->n_args); i++) {
        write_text(printer, " ");
        write_text(printer, function_info(expr->function)->spelling);
        write_text(printer, " ");
        if (is_membership)
            write_arguments(printer, expr->args + 1, expr->n_args - 1);
        else
            write_operand(printer, expr->args[i], binding + 1);
    }
}

static void write_call(Printer *printer, const Expr *expr)
{
    if (is_not_exists(expr)) {
        write_text(printer, "NOT ");
        write_expr(printer, expr->args[0]);
    } else if (binding_of(expr) == BINDS_AS_PRIMARY) {
        if (expr->function >= FIRST_PATH_FUNCTION &&
            printer->notation->paths->dialect != DIALECT_PSPARQL)
            printer_refuse(printer, "%s() of a path variable; psparql can",
                           function_info(expr->function)->spelling);
        printer->uses_base |= expr->function == FN_IRI;
        write_text(printer, function_info(expr->function)->spelling);
        write_arguments(printer, expr->args, expr->n_args);
    } else if (binding_of(expr) == BINDS_AS_UNARY) {
        write_unary(printer, expr);
    } else {
        write_infix(printer, expr);
    }
}

void write_aggregate(Printer *printer, const Aggregate *aggregate)
{
    write_text(printer, aggregate_name(aggregate->kind));
    write_text(printer, aggregate->distinct ? "(DISTINCT " : "(");
    if (aggregate->expr)
        write_expr(printer, aggregate->expr);
    else
        write_text(printer, "*");
    if (aggregate->separator) {
        write_text(printer, "; SEPARATOR=");
        write_term(printer, aggregate->separator);
    }
    write_text(printer, ")");
}

void write_expr(Printer *printer, const Expr *expr)
{
    const Aggregate *aggregate;
    switch (expr->kind) {
    case EXPR_TERM:
        write_term(printer, expr->term);
        break;
    case EXPR_VARIABLE:
        aggregate = g_hash_table_lookup(printer->aggregates, GUINT_TO_POINTER(expr->var));
        if (aggregate)
            write_aggregate(printer, aggregate);
        else
            write_variable(printer, expr->var);
        break;
    case EXPR_CALL:
        write_call(printer, expr);
        break;
    case EXPR_EXTENSION:
        write_term(printer, expr->term);
        write_arguments(printer, expr->args, expr->n_args);
        break;
    case EXPR_EXISTS:
        write_text(printer, "EXISTS ");
        write_group(printer, expr->pattern, NULL);
        break;
    }
}
