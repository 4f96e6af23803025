/* Group graph patterns: section 18.2.2.6 of SPARQL 1.1, backwards.
 *
 * OPTIONAL, MINUS and BIND take in all that stands before them in their group, and FILTER all of
 * it. So the first three need braces of their own unless they come first, and FILTER unless it is
 * the whole group. */
#include "engine/syntax/parser/lexer.h"
#include "engine/syntax/printer/printer.h"

static void write_leading(Printer *printer, const Op *op);

void write_triple(Printer *printer, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    write_var_or_term(printer, s);
    write_text(printer, " ");
    if (p.term)
        write_predicate(printer, p.term);
    else
        write_variable(printer, p.var);
    write_text(printer, " ");
    write_var_or_term(printer, o);
}

static void write_filter(Printer *printer, const Expr *expr)
{
    bool is_call = expr->kind == EXPR_CALL;
    if (is_call && expr->function == FN_AND) {
        for (size_t i = 0; i < expr->n_args; i++)
            write_filter(printer, expr->args[i]);
    } else if ((is_call && expr->function == FN_NOT ? expr->args[0] : expr)->kind == EXPR_EXISTS) {
        write_line(printer, "FILTER ");
        write_expr(printer, expr);
    } else {
        write_line(printer, "FILTER");
        write_bracketed(printer, expr);
    }
}

static void write_cells(Printer *printer, const char *const *cells, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        write_text(printer, i ? " " : "");
        if (cells[i])
            write_term(printer, cells[i]);
        else
            write_text(printer, "UNDEF");
    }
}

static void write_values(Printer *printer, const Op *op)
{
    enum {
        SHORT_LIST_MAX = 4
    };
    bool single = op->n_vars == 1;
    write_line(printer, single ? "VALUES " : "VALUES (");
    for (size_t i = 0; i < op->n_vars; i++) {
        write_text(printer, i ? " " : "");
        write_variable(printer, op->vars[i]);
    }
    write_text(printer, single ? " {" : ") {");
    if (single && op->n_rows <= SHORT_LIST_MAX) {
        write_text(printer, " ");
        write_cells(printer, op->cells, op->n_rows);
        write_text(printer, " }");
        return;
    }
    printer->indent++;
    for (size_t row = 0; row < op->n_rows; row++) {
        write_line(printer, single ? "" : "(");
        write_cells(printer, op->cells + row * op->n_vars, op->n_vars);
        write_text(printer, single ? "" : ")");
    }
    printer->indent--;
    write_line(printer, "}");
}

/* The body is copied, with the printed names of the variables that it shares. */
static void write_service(Printer *printer, const Op *op)
{
    write_line(printer, op->silent ? "SERVICE SILENT " : "SERVICE ");
    write_var_or_term(printer, op->name);
    write_text(printer, " ");
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < op->n_vars; i++)
        g_hash_table_insert(names, (char *)query_variable(printer->query, op->vars[i])->name,
                            (char *)printer_name(printer, op->vars[i]));
    Span body = span_of(op->text + strlen(SERVICE_TEXT_START));
    g_autoptr(GString) name = g_string_new(NULL);
    for (size_t at = 0; at < body.length;) {
        Token token = scan_token(body, at);
        g_string_truncate(name, 0);
        if (token.kind == TOKEN_VARIABLE)
            append_token_value(name, token.value);
        const char *printed = g_hash_table_lookup(names, name->str);
        size_t end = printed ? token.start + 1 : MAX(token.end, at + 1);
        span_append(printer->out, (Span){body.data + at, end - at});
        write_text(printer, printed ? printed : "");
        at = MAX(token.end, end);
    }
}

/* Stores differ on empty VALUES, and some refuse FILTER(false). */
static bool is_empty(const Op *op)
{
    return (op->kind == OP_UNION && !op->n_inputs) || (op->kind == OP_VALUES && !op->n_rows);
}

static void write_pattern(Printer *printer, const Op *op)
{
    if (op->kind == OP_TRIPLE) {
        write_line(printer, "");
        write_triple(printer, op->s, op->p, op->o);
    } else {
        printer->notation->write_pattern(printer, op);
    }
    write_text(printer, " .");
}

/* Writes what is joined to the elements before it. */
static void write_joined(Printer *printer, const Op *op)
{
    if (is_empty(op)) {
        write_line(printer, "{ FILTER(1 = 0) }");
    } else if (op->kind == OP_TRIPLE || op->kind == OP_PATH) {
        write_pattern(printer, op);
    } else if (op->kind == OP_JOIN) {
        for (size_t i = 0; i < op->n_inputs; i++)
            write_joined(printer, op->inputs[i]);
    } else if (op->kind == OP_UNION) {
        for (size_t i = 0; i < op->n_inputs; i++) {
            write_line(printer, i ? "UNION " : "");
            write_group(printer, op->inputs[i], NULL);
        }
    } else if (op->kind == OP_VALUES) {
        write_values(printer, op);
    } else if (op->kind == OP_SERVICE) {
        write_service(printer, op);
    } else if (op->kind == OP_GRAPH) {
        write_line(printer, "GRAPH ");
        write_var_or_term(printer, op->name);
        write_text(printer, " ");
        write_group(printer, op->inputs[0], NULL);
    } else {
        write_line(printer, "");
        write_group(printer, op, NULL);
    }
}

/* The filters of an OPTIONAL's own group are its condition; others need a group inside it. */
static void write_optional(Printer *printer, const Op *op)
{
    const Op *right = op->inputs[1];
    const Op enclosing = {OP_JOIN, 1, (Op **)&right};
    write_line(printer, "OPTIONAL ");
    write_group(printer, right->kind == OP_FILTER ? &enclosing : right, op->expr);
}

static void write_bind(Printer *printer, const Op *op)
{
    write_line(printer, "BIND(");
    write_expr(printer, op->expr);
    write_text(printer, " AS ");
    write_variable(printer, op->var);
    write_text(printer, ")");
}

/* Writes what stands first in its group. */
static void write_leading(Printer *printer, const Op *op)
{
    if (op->kind == OP_JOIN) {
        for (size_t i = 0; i < op->n_inputs; i++)
            (i ? write_joined : write_leading)(printer, op->inputs[i]);
    } else if (op->kind == OP_LEFT_JOIN) {
        write_leading(printer, op->inputs[0]);
        write_optional(printer, op);
    } else if (op->kind == OP_MINUS) {
        write_leading(printer, op->inputs[0]);
        write_line(printer, "MINUS ");
        write_group(printer, op->inputs[1], NULL);
    } else if (op->kind == OP_EXTEND) {
        write_leading(printer, op->inputs[0]);
        write_bind(printer, op);
    } else {
        write_joined(printer, op);
    }
}

static void write_filtered(Printer *printer, const Op *op)
{
    if (op->kind != OP_FILTER) {
        write_leading(printer, op);
        return;
    }
    write_filtered(printer, op->inputs[0]);
    write_filter(printer, op->expr);
}

void write_group(Printer *printer, const Op *op, const Expr *condition)
{
    if (op->kind == OP_TRIPLE && !condition) {
        write_text(printer, "{ ");
        write_triple(printer, op->s, op->p, op->o);
        write_text(printer, " }");
        return;
    }
    write_text(printer, "{");
    printer->indent++;
    if (needs_select(op) && !condition)
        write_select(printer, op, NULL);
    else
        write_filtered(printer, op);
    if (condition)
        write_filter(printer, condition);
    printer->indent--;
    write_line(printer, "}");
}
