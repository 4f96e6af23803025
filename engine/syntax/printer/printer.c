/* Lines, terms and the names of variables. */
#include "engine/syntax/printer/printer.h"

#include "engine/rdf/vocab.h"

enum {
    INDENT_MAX = 40 /* So that the text grows no faster than the tree. */
};

void printer_init(Printer *printer, const Query *query, const Notation *notation)
{
    *printer = (Printer){
        .query = query,
        .notation = notation,
        .out = g_string_new(NULL),
        .names = g_hash_table_new(NULL, NULL),
        .taken = g_hash_table_new(g_str_hash, g_str_equal),
        .aggregates = g_hash_table_new(NULL, NULL),
        .constraints = {g_hash_table_new(NULL, NULL), g_hash_table_new(NULL, NULL)},
        .arena = arena_new(),
    };
    Prefixes *standard = ARENA_OWN(printer->arena, prefixes_new(), prefixes_free);
    prefixes_add_standard(standard);
    printer->prefixes = prefixes_union(query->prefixes, standard);
    printer->used_prefixes = g_new0(bool, prefixes_count(printer->prefixes));
}

void printer_clear(Printer *printer)
{
    g_clear_error(&printer->error);
    g_string_free(printer->out, TRUE);
    prefixes_free(printer->prefixes);
    g_free(printer->used_prefixes);
    g_hash_table_unref(printer->names);
    g_hash_table_unref(printer->taken);
    g_hash_table_unref(printer->aggregates);
    g_hash_table_unref(printer->constraints[0]);
    g_hash_table_unref(printer->constraints[1]);
    arena_free(printer->arena);
}

void printer_refuse(Printer *printer, const char *format, ...)
{
    if (printer->error || printer->notation->paths == &ALL_PATHS)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *what = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    dialect_refuse(printer->notation->paths->dialect, what, &printer->error);
}

void printer_reserve_names(Printer *printer)
{
    const Query *query = printer->query;
    for (Var var = 0; var < query->variables->len; var++)
        if (!query_variable(query, var)->hidden)
            g_hash_table_insert(printer->taken, (char *)query_variable(query, var)->name, NULL);
    for (size_t i = 0; i < query->n_columns; i++)
        printer_name(printer, query->columns[i]);
}

static char *new_name(Printer *printer, const char *stem, unsigned number)
{
    char *name = arena_defer(printer->arena, g_strdup_printf("%s_%u", stem, number), g_free);
    for (char *c = name; *c; c++)
        if (!g_ascii_isalnum(*c))
            *c = '_';
    return name;
}

const char *printer_generate_name(Printer *printer, const char *stem)
{
    char *name;
    do
        name = new_name(printer, stem, ++printer->n_generated);
    while (g_hash_table_contains(printer->taken, name));
    return name;
}

/* A fragment for reading names a hidden variable by its number, so that fragments agree. */
const char *printer_name(Printer *printer, Var var)
{
    const Variable *variable = query_variable(printer->query, var);
    if (printer->one_line)
        return variable->hidden ? new_name(printer, variable->name, var) : variable->name;
    const char *name = g_hash_table_lookup(printer->names, GUINT_TO_POINTER(var));
    if (name)
        return name;
    name = variable->name;
    if (variable->hidden || g_hash_table_lookup(printer->taken, name))
        name = printer_generate_name(printer, name);
    g_hash_table_insert(printer->taken, (char *)name, GINT_TO_POINTER(true));
    g_hash_table_insert(printer->names, GUINT_TO_POINTER(var), (char *)name);
    return name;
}

void write_text(Printer *printer, const char *text)
{
    if (printer->error)
        return;
    g_string_append(printer->out, text);
    if (printer->out->len > QUERY_MAX_BYTES)
        error_set(&printer->error, RHO_ERROR_LIMIT,
                  "the printed query would pass the limit of %d MiB", QUERY_MAX_BYTES >> 20);
}

void write_line(Printer *printer, const char *text)
{
    if (printer->out->len)
        write_text(printer, printer->one_line ? " " : "\n");
    for (unsigned i = 0; i < MIN(printer->indent, INDENT_MAX) && !printer->one_line; i++)
        write_text(printer, "  ");
    write_text(printer, text);
}

void write_term(Printer *printer, const char *term)
{
    if (term_has_blank(span_of(term)))
        printer_refuse(printer, "the blank node %s%s of the data, since a query cannot name one",
                       term_is_triple(term) ? "in " : "", term);
    if (printer->error)
        return;
    gssize prefix = prefixes_append_term(printer->prefixes, printer->out, span_of(term));
    if (prefix >= 0)
        printer->used_prefixes[prefix] = true;
}

/* In a path of psparql, a name ends at `.`, at `%` and before a final `-`. */
void write_predicate(Printer *printer, const char *term)
{
    if (strcmp(term, RDF("type")) == 0) {
        write_text(printer, "a");
        return;
    }
    size_t start = printer->out->len;
    write_term(printer, term);
    const char *name = printer->out->str + start;
    if (printer->notation->paths->dialect == DIALECT_PSPARQL &&
        (strpbrk(name, ".%") || g_str_has_suffix(name, "-"))) {
        g_string_truncate(printer->out, start);
        write_text(printer, term);
    }
}

void write_variable(Printer *printer, Var var)
{
    write_text(printer, "?");
    write_text(printer, printer_name(printer, var));
}

void write_var_or_term(Printer *printer, VarOrTerm node)
{
    if (node.term)
        write_term(printer, node.term);
    else
        write_variable(printer, node.var);
}
