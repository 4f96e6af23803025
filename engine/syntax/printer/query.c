/* Whole queries, and fragments of them. */
#include "engine/syntax/printer/printer.h"
#include "engine/translate/translate.h"

static void write_query(Printer *printer, Query *query);

/* It has variables and constraints of its own, and the prologue of the outer query. */
static void write_inner_query(Printer *outer, Query *query)
{
    prefixes_free(query->prefixes);
    query->prefixes = prefixes_union(outer->prefixes, NULL);
    g_auto(Printer) inner;
    printer_init(&inner, query, outer->notation);
    inner.indent = outer->indent + 1;
    write_text(&inner, "FROM");
    write_query(&inner, query);
    write_line(outer, inner.out->str);
    for (size_t i = 0; i < prefixes_count(outer->prefixes); i++)
        outer->used_prefixes[i] |= inner.used_prefixes[i];
    outer->uses_base |= inner.uses_base;
    if (!outer->error)
        outer->error = g_steal_pointer(&inner.error);
}

static void write_dataset(Printer *printer)
{
    const Query *query = printer->query;
    for (size_t i = 0; i < query->n_from_queries; i++)
        write_inner_query(printer, query->from_queries[i]);
    for (size_t i = 0; i < query->n_from; i++) {
        write_line(printer, "FROM ");
        write_term(printer, query->from[i]);
    }
    for (size_t i = 0; i < query->n_from_named; i++) {
        write_line(printer, "FROM NAMED ");
        write_term(printer, query->from_named[i]);
    }
}

static void write_template_node(Printer *printer, VarOrTerm node)
{
    if (node.term && term_kind(node.term) == TERM_BLANK)
        write_text(printer, node.term);
    else
        write_var_or_term(printer, node);
}

static void write_template(Printer *printer)
{
    const Query *query = printer->query;
    write_line(printer, "CONSTRUCT {");
    printer->indent++;
    for (size_t i = 0; i < query->n_template; i++) {
        const TemplateTriple *triple = &query->template[i];
        write_line(printer, "");
        write_template_node(printer, triple->s);
        write_text(printer, " ");
        write_var_or_term(printer, triple->p);
        write_text(printer, " ");
        write_template_node(printer, triple->o);
        write_text(printer, " .");
    }
    printer->indent--;
    write_line(printer, "}");
}

static void write_described(Printer *printer)
{
    const Query *query = printer->query;
    write_line(printer, "DESCRIBE");
    for (size_t i = 0; i < query->n_described; i++) {
        write_text(printer, " ");
        write_var_or_term(printer, query->described[i]);
    }
    if (!query->n_described) {
        write_text(printer, " ?");
        write_text(printer, printer_generate_name(printer, "none"));
    }
}

/* `query` is the printer's, and a copy that this may change. */
static void write_query(Printer *printer, Query *query)
{
    if (printer->error ||
        !translate_query(query, printer->notation->paths, print_pattern, &printer->error))
        return;
    printer_reserve_names(printer);
    if (query->form == FORM_SELECT) {
        write_select(printer, query->root, write_dataset);
        return;
    }
    if (query->form == FORM_CONSTRUCT)
        write_template(printer);
    else if (query->form == FORM_DESCRIBE)
        write_described(printer);
    else
        write_line(printer, "ASK");
    write_dataset(printer);
    write_where(printer, query->root);
}

/* What was written, after the declarations that it needs. */
static char *with_prologue(const Printer *printer)
{
    GString *text = g_string_new(NULL);
    if (printer->uses_base && printer->query->base)
        g_string_append_printf(text, "BASE <%s>\n", printer->query->base);
    for (size_t i = 0; i < prefixes_count(printer->prefixes); i++)
        if (printer->used_prefixes[i])
            g_string_append_printf(text, "PREFIX %s: <%s>\n", prefixes_name(printer->prefixes, i),
                                   prefixes_iri(printer->prefixes, i));
    g_string_append(text, printer->out->str);
    g_string_append_c(text, '\n');
    return g_string_free(text, FALSE);
}

static char *print_in(const Query *query, const Notation *notation, GError **error)
{
    g_autoptr(Query) copy = query_copy(query);
    g_auto(Printer) printer;
    printer_init(&printer, copy, notation);
    write_query(&printer, copy);
    if (!printer.error)
        return with_prologue(&printer);
    g_propagate_error(error, g_steal_pointer(&printer.error));
    return NULL;
}

char *print_query(const Query *query, Dialect dialect, GError **error)
{
    static const Notation *const NOTATIONS[] = {
        [DIALECT_SPARQL] = &SPARQL_NOTATION,
        [DIALECT_PSPARQL] = &PSPARQL_NOTATION,
        [DIALECT_NSPARQL] = &NSPARQL_NOTATION,
        [DIALECT_RPL] = &RPL_NOTATION,
    };
    return print_in(query, NOTATIONS[dialect], error);
}

char *print_query_for_reading(const Query *query)
{
    g_autoptr(GError) error = NULL;
    char *text = print_in(query, &READING_NOTATION, &error);
    return text ? text : g_strdup_printf("# %s\n", error->message);
}

static char *print_fragment(const Query *query, const Op *pattern, const Expr *expr)
{
    g_auto(Printer) printer;
    printer_init(&printer, query, &READING_NOTATION);
    printer.one_line = true;
    if (expr)
        write_expr(&printer, expr);
    else if (pattern->kind == OP_PATH)
        READING_NOTATION.write_pattern(&printer, pattern);
    else
        write_triple(&printer, pattern->s, pattern->p, pattern->o);
    if (pattern && pattern->kind == OP_TRIPLE && pattern->view)
        write_text(&printer, " (with inferred triples)");
    return g_strdup(printer.out->str);
}

char *print_pattern(const Query *query, const Op *pattern)
{
    return print_fragment(query, pattern, NULL);
}

char *print_path(const Query *query, const Path *path)
{
    g_auto(Printer) printer;
    printer_init(&printer, query, &READING_NOTATION);
    printer.one_line = true;
    write_path(&printer, &NSPARQL_NOTATION, path);
    return g_strdup(printer.out->str);
}

char *print_expr(const Query *query, const Expr *expr)
{
    return print_fragment(query, NULL, expr);
}
