/* SELECT, grouping and solution modifiers: sections 18.2.4 and 18.2.5 of SPARQL 1.1, backwards.
 *
 * One SELECT can express, from the top, a slice, DISTINCT, a projection, an order,
 * extensions, HAVING and a grouping. It takes as many of these as the tree has in that order, and
 * the rest is its pattern. The projection is always spelled out, which keeps helpers hidden. */
#include "engine/syntax/printer/printer.h"

typedef struct {
    const Op *slice, *unique, *order, *having, *group; /* Each may be NULL. */
    const Op *pattern;
    VarSet columns;
    const Expr **exprs; /* For each column; NULL for a plain variable. */
} Level;

static void level_clear(Level *level)
{
    varset_clear(&level->columns);
    g_free(level->exprs);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Level, level_clear)

/* Takes the top of the pattern if it is of this kind. */
static const Op *take(Level *level, OpKind kind)
{
    const Op *op = level->pattern;
    if (op->kind != kind)
        return NULL;
    level->pattern = op->inputs[0];
    return op;
}

/* Whether the expression can stand above a grouping, where only `known` variables have values and
 * `results` are written as their aggregates. */
static bool fits_grouping(const Expr *expr, const VarSet *known, const VarSet *results)
{
    if (expr->kind == EXPR_CALL && expr->function == FN_BOUND)
        return varset_has(known, expr->args[0]->var);
    if (expr->kind == EXPR_VARIABLE)
        return varset_has(known, expr->var) || varset_has(results, expr->var);
    for (size_t i = 0; i < expr->n_args; i++)
        if (!fits_grouping(expr->args[i], known, results))
            return false;
    return expr->kind != EXPR_EXISTS;
}

static bool level_fits_grouping(const Level *level, const Op *having, const Op *group)
{
    g_auto(VarSet) known = {0};
    g_auto(VarSet) results = {0};
    varset_add_all(&known, group->vars, group->n_vars);
    for (size_t i = 0; i < group->n_aggregates; i++)
        varset_add(&results, group->aggregates[i].result);
    bool fits = !having || fits_grouping(having->expr, &known, &results);
    for (size_t i = 0; fits && i < level->columns.count; i++) {
        const Expr plain = {EXPR_VARIABLE, .var = level->columns.vars[i]};
        fits = fits_grouping(level->exprs[i] ? level->exprs[i] : &plain, &known, &results);
        if (level->exprs[i])
            varset_add(&known, plain.var);
    }
    for (size_t i = 0; fits && level->order && i < level->order->n_keys; i++)
        fits = fits_grouping(level->order->keys[i].expr, &known, &results);
    return fits;
}

/* A grouping that does not fit stays in the pattern, and becomes a subquery there. */
static void take_grouping(Level *level)
{
    const Op *pattern = level->pattern;
    const Op *having = take(level, OP_FILTER);
    const Op *group = take(level, OP_GROUP);
    if (group && level_fits_grouping(level, having, group)) {
        level->having = having;
        level->group = group;
    } else {
        level->pattern = pattern;
    }
}

static void take_select(Level *level)
{
    level->slice = take(level, OP_SLICE);
    level->unique = take(level, OP_DISTINCT);
    if (!level->unique)
        level->unique = take(level, OP_REDUCED);
    varset_add_scope(&level->columns, level->pattern);
    take(level, OP_PROJECT);
    level->order = take(level, OP_ORDER);
    level->exprs = g_new0(const Expr *, level->columns.count);
    for (size_t i = level->columns.count; i-- > 0;)
        if (level->pattern->kind == OP_EXTEND && level->pattern->var == level->columns.vars[i])
            level->exprs[i] = take(level, OP_EXTEND)->expr;
    take_grouping(level);
}

static bool is_plain_triples(const Printer *printer, const Op *op)
{
    for (size_t i = 0; i < op->n_inputs; i++)
        if (!is_plain_triples(printer, op->inputs[i]))
            return false;
    if (op->kind != OP_TRIPLE)
        return op->kind == OP_JOIN;
    g_auto(VarSet) scope = {0};
    varset_add_scope(&scope, op);
    for (size_t i = 0; i < scope.count; i++)
        if (query_variable(printer->query, scope.vars[i])->hidden)
            return false;
    return true;
}

/* Whether a subquery adds to the variables in scope, as even one with no columns does in print. */
static bool joins_subquery(const Op *op)
{
    size_t n_joined = op->kind == OP_MINUS ? 1 : op->n_inputs;
    for (size_t i = 0; i < n_joined; i++)
        if (joins_subquery(op->inputs[i]))
            return true;
    return needs_select(op);
}

/* SPARQL has no way to select nothing from a pattern that has variables. A constant takes the
 * place in a subquery, and a variable that is never bound in the results. */
static void write_no_columns(Printer *printer, const Level *level, bool is_subquery)
{
    g_auto(VarSet) scope = {0};
    varset_add_scope(&scope, level->pattern);
    bool constant = is_subquery || level->group;
    if (!level->group && !scope.count && !joins_subquery(level->pattern)) {
        write_text(printer, " *");
        return;
    }
    write_text(printer, constant ? " (1 AS ?" : " ?");
    write_text(printer, printer_generate_name(printer, "none"));
    write_text(printer, constant ? ")" : "");
}

static void write_columns(Printer *printer, const Level *level)
{
    for (size_t i = 0; i < level->columns.count; i++) {
        const Expr plain = {EXPR_VARIABLE, .var = level->columns.vars[i]};
        bool is_result = g_hash_table_contains(printer->aggregates, GUINT_TO_POINTER(plain.var));
        const Expr *expr = is_result ? &plain : level->exprs[i];
        write_text(printer, expr ? " (" : " ");
        if (expr) {
            write_expr(printer, expr);
            write_text(printer, " AS ");
        }
        write_variable(printer, plain.var);
        write_text(printer, expr ? ")" : "");
    }
}

/* COUNT(DISTINCT *) must not see the variables that stand for blank nodes and helpers. */
static const Op *grouped_pattern(Printer *printer, const Op *group)
{
    bool counts_rows = false;
    for (size_t i = 0; i < group->n_aggregates; i++)
        counts_rows |= group->aggregates[i].distinct && !group->aggregates[i].expr;
    if (!counts_rows || group->inputs[0]->kind == OP_PROJECT ||
        is_plain_triples(printer, group->inputs[0]))
        return group->inputs[0];
    g_auto(VarSet) seen = {0};
    varset_add_all(&seen, group->star, group->n_star);
    varset_add_all(&seen, group->vars, group->n_vars);
    return op_project(printer->arena, group->inputs[0], seen.vars, seen.count);
}

static void write_order(Printer *printer, const Op *order)
{
    write_line(printer, "ORDER BY");
    for (size_t i = 0; i < order->n_keys; i++) {
        const OrderKey *key = &order->keys[i];
        bool plain = !key->descending && key->expr->kind == EXPR_VARIABLE;
        write_text(printer, plain ? " " : key->descending ? " DESC" : " ASC");
        (plain ? write_expr : write_bracketed)(printer, key->expr);
    }
}

static void write_count(Printer *printer, const char *keyword, uint64_t count)
{
    g_autofree char *line = g_strdup_printf("%s %" G_GUINT64_FORMAT, keyword, count);
    write_line(printer, line);
}

static void write_body(Printer *printer, const Level *level)
{
    const Op *group = level->group;
    write_line(printer, "WHERE ");
    write_group(printer, group ? grouped_pattern(printer, group) : level->pattern, NULL);
    if (group && group->n_vars)
        write_line(printer, "GROUP BY");
    for (size_t i = 0; group && i < group->n_vars; i++) {
        write_text(printer, " ");
        write_variable(printer, group->vars[i]);
    }
    if (level->having) {
        write_line(printer, "HAVING");
        write_bracketed(printer, level->having->expr);
    }
    if (level->order)
        write_order(printer, level->order);
    if (level->slice && level->slice->limit != NO_LIMIT)
        write_count(printer, "LIMIT", level->slice->limit);
    if (level->slice && level->slice->offset)
        write_count(printer, "OFFSET", level->slice->offset);
}

void write_select(Printer *printer, const Op *op, void (*write_dataset)(Printer *printer))
{
    g_auto(Level) level = {.pattern = op};
    take_select(&level);
    size_t n_aggregates = level.group ? level.group->n_aggregates : 0;
    for (size_t i = 0; i < n_aggregates; i++)
        g_hash_table_insert(printer->aggregates,
                            GUINT_TO_POINTER(level.group->aggregates[i].result),
                            &level.group->aggregates[i]);
    write_line(printer, "SELECT");
    if (level.unique)
        write_text(printer, level.unique->kind == OP_DISTINCT ? " DISTINCT" : " REDUCED");
    if (level.columns.count)
        write_columns(printer, &level);
    else
        write_no_columns(printer, &level, !write_dataset);
    if (write_dataset)
        write_dataset(printer);
    write_body(printer, &level);
    for (size_t i = 0; i < n_aggregates; i++)
        g_hash_table_remove(printer->aggregates,
                            GUINT_TO_POINTER(level.group->aggregates[i].result));
}

/* A slice right above a projection is a subquery's own, and must stay with its order. */
void write_where(Printer *printer, const Op *op)
{
    g_auto(Level) level = {.pattern = op};
    if (op->kind == OP_SLICE && (op->inputs[0]->kind == OP_ORDER || !needs_select(op->inputs[0])))
        level.slice = take(&level, OP_SLICE);
    level.order = take(&level, OP_ORDER);
    write_body(printer, &level);
}
