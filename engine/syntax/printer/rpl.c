/* The notation of RPL.
 *
 * A path that tests only edges is written as EDGES. Any other is a PATH in which each hop is an
 * edge and a wildcard node, and each test on a node is marked with `^`: so every part starts where
 * an edge is due. A term passes a predicate of RPL only if it is a node of the graph. */
#include "engine/syntax/printer/printer.h"

static const Notation EDGES_NOTATION;

static bool is_hop(const Path *step)
{
    return step->axis == AXIS_NEXT;
}

static const PathLanguage EDGES_PATHS = {.dialect = DIALECT_RPL, .has_step = is_hop};

static void write_flavoured(Printer *printer, const Path *path)
{
    bool edges = language_has_path(&EDGES_PATHS, path);
    write_text(printer, edges ? "EDGES " : "PATH ");
    write_path(printer, edges ? &EDGES_NOTATION : &RPL_NOTATION, path);
}

static void write_predicates(Printer *printer, const Test *test)
{
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        write_predicates(printer, test->tests[i]);
    if (test->kind == TEST_ALL)
        return;
    bool negated = test->kind == TEST_NOT;
    test = negated ? test->tests[0] : test;
    write_text(printer, negated ? "[not(" : "[");
    write_flavoured(printer, test->kind == TEST_PATH
                                 ? test->path
                                 : path_step(printer->arena, AXIS_SELF, false, test));
    write_text(printer, negated ? ")]" : "]");
}

/* The parser anchors the expression at both ends, and reads `\/` as `/`. */
static void write_regex(Printer *printer, const char *regex)
{
    g_autoptr(GString) text = g_string_new(regex + strlen("^"));
    g_string_truncate(text, text->len - strlen("$"));
    g_string_replace(text, "/", "\\/", 0);
    write_text(printer, "/");
    write_text(printer, text->str);
    write_text(printer, "/");
}

/* The space keeps `<` and what follows from reading as an IRI. */
static void write_mark(Printer *printer, const Path *step)
{
    write_text(printer, path_is_self(step) ? "^" : step->inverse ? "< " : "");
}

static void write_link(Printer *printer, const Path *step, const char *term)
{
    write_mark(printer, step);
    write_term(printer, term);
}

static void write_element(Printer *printer, const Path *step, const Path *previous)
{
    const Test *test = step->test;
    write_text(printer, previous ? " " : "");
    if (test->kind == TEST_TERMS) {
        write_each_term(printer, step, write_link);
        return;
    }
    write_mark(printer, step);
    if (test->kind == TEST_REGEX)
        write_regex(printer, test->regex);
    else
        write_text(printer, "_");
    if (!test_is_rpl_atom(test))
        write_predicates(printer, test);
}

static void write_step(Printer *printer, const Path *step, const Path *previous)
{
    write_element(printer, step, previous);
    write_text(printer, is_hop(step) ? " _" : "");
}

static void write_pattern(Printer *printer, const Op *pattern)
{
    write_line(printer, "");
    write_var_or_term(printer, pattern->s);
    write_text(printer, " [");
    write_flavoured(printer, pattern->path);
    write_text(printer, "] ");
    write_var_or_term(printer, pattern->o);
}

static const Notation EDGES_NOTATION = {
    .paths = &EDGES_PATHS,
    .sequence = " ",
    .has_optional = true,
    .write_step = write_element,
};

const Notation RPL_NOTATION = {
    .paths = &RPL_PATHS,
    .sequence = " ",
    .identity = "^_",
    .has_optional = true,
    .write_step = write_step,
    .write_pattern = write_pattern,
};
