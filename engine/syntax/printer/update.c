/* Update operations. */
#include "engine/syntax/update.h"

#include "engine/syntax/printer/printer.h"
#include "engine/translate/translate.h"

static void write_quad_node(Printer *printer, VarOrTerm node, const char *after)
{
    if (node.term && term_kind(node.term) == TERM_BLANK)
        write_text(printer, node.term);
    else
        write_var_or_term(printer, node);
    write_text(printer, after);
}

static bool same_graph(const TemplateQuad *a, const TemplateQuad *b)
{
    return a->has_graph && b->has_graph && var_or_term_equal(a->graph, b->graph);
}

static void write_quads(Printer *printer, const char *keywords, QuadTemplate list)
{
    write_line(printer, keywords);
    write_text(printer, " {");
    printer->indent++;
    for (const TemplateQuad *quad = list.quads, *end = quad + list.count; quad < end; quad++) {
        if (quad->has_graph && (quad == list.quads || !same_graph(quad - 1, quad))) {
            write_line(printer, "GRAPH ");
            write_quad_node(printer, quad->graph, " {");
        }
        write_line(printer, quad->has_graph ? "  " : "");
        write_quad_node(printer, quad->triple.s, " ");
        write_quad_node(printer, quad->triple.p, " ");
        write_quad_node(printer, quad->triple.o, " .");
        if (quad->has_graph && (quad + 1 == end || !same_graph(quad, quad + 1)))
            write_line(printer, "}");
    }
    printer->indent--;
    write_line(printer, "}");
}

static void write_each_graph(Printer *printer, const char *keywords, const char *const *graphs,
                             size_t count)
{
    for (size_t i = 0; i < count; i++) {
        write_line(printer, keywords);
        write_term(printer, graphs[i]);
    }
}

/* `query` is the printer's, and a copy that this may change. The templates come first, so their
 * variables keep their names. */
static void write_modify(Printer *printer, const UpdateOperation *operation, Query *query)
{
    if (!translate_query(query, &SPARQL_PATHS, print_pattern, &printer->error))
        return;
    printer_reserve_names(printer);
    write_each_graph(printer, "WITH ", &operation->with, operation->with != NULL);
    if (operation->deleted.count)
        write_quads(printer, "DELETE", operation->deleted);
    if (operation->inserted.count || !operation->deleted.count)
        write_quads(printer, "INSERT", operation->inserted);
    write_each_graph(printer, "USING ", query->from, query->n_from);
    write_each_graph(printer, "USING NAMED ", query->from_named, query->n_from_named);
    write_line(printer, "WHERE ");
    write_group(printer, query->root, NULL);
}

static void write_graph(Printer *printer, const char *graph)
{
    write_text(printer, graph ? " GRAPH " : " DEFAULT");
    write_text(printer, graph ? graph : "");
}

static void write_management(Printer *printer, const UpdateOperation *operation)
{
    write_text(printer, update_keywords(operation->kind));
    write_text(printer, operation->silent ? " SILENT" : "");
    if (operation->kind == UPDATE_LOAD) {
        write_text(printer, " ");
        write_term(printer, operation->source);
        if (!operation->target)
            return;
        write_text(printer, " INTO");
    } else if (operation->kind >= UPDATE_ADD) {
        write_graph(printer, operation->source);
        write_text(printer, " TO");
    }
    if (operation->scope == GRAPHS_ONE)
        write_graph(printer, operation->target);
    else
        write_text(printer, operation->scope == GRAPHS_ALL ? " ALL" : " NAMED");
}

char *print_update_operation(const UpdateOperation *operation, GError **error)
{
    g_autoptr(Query) query = query_copy(operation->query);
    g_auto(Printer) printer;
    printer_init(&printer, query, &SPARQL_NOTATION);
    prefixes_free(printer.prefixes);
    printer.prefixes = prefixes_new();
    if (operation->kind == UPDATE_MODIFY)
        write_modify(&printer, operation, query);
    else if (operation->kind == UPDATE_INSERT_DATA)
        write_quads(&printer, update_keywords(operation->kind), operation->inserted);
    else if (operation->kind == UPDATE_DELETE_DATA)
        write_quads(&printer, update_keywords(operation->kind), operation->deleted);
    else
        write_management(&printer, operation);
    if (printer.error) {
        g_propagate_error(error, g_steal_pointer(&printer.error));
        return NULL;
    }
    return printer.uses_base && query->base
               ? g_strdup_printf("BASE <%s>\n%s", query->base, printer.out->str)
               : g_strdup(printer.out->str);
}
