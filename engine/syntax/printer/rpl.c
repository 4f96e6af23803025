/* The notation of RPL.
 *
 * A path that tests only edges is written as EDGES. Any other is a PATH in which each move is an
 * edge and a wildcard node, and each test on a node is marked with `^`: so every part starts where
 * an edge is due. A term passes a predicate of RPL only if it is a node of the graph. */
#include "engine/syntax/printer/printer.h"

static const Notation EDGES_NOTATION;

static bool has_step(const Path *step);

static bool is_atom(const Test *test)
{
    return test->kind == TEST_ANY || test->kind == TEST_REGEX ||
           (test->kind == TEST_TERMS && test->count);
}

static bool has_node_test(const Test *test)
{
    if (test->kind == TEST_PATH)
        return notation_has(&RPL_NOTATION, test->path);
    if (test->kind != TEST_NOT && test->kind != TEST_ALL)
        return is_atom(test);
    for (size_t i = 0; i < test->count; i++)
        if (!has_node_test(test->tests[i]))
            return false;
    return true;
}

/* Given has_node_test(). */
static bool passes_only_nodes(const Test *test)
{
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        if (passes_only_nodes(test->tests[i]))
            return true;
    return test->kind == TEST_PATH && !path_is_nullable(test->path);
}

static bool has_step(const Path *step)
{
    const Test *test = step->test;
    if (step->axis == AXIS_NEXT)
        return is_atom(test) || (has_node_test(test) && passes_only_nodes(test));
    return step->axis == AXIS_SELF && has_node_test(test);
}

/* next::[sp* / self::p] becomes next::p | next::[sp+ / self::p]. */
const Path *rpl_prepare_step(Arena *arena, const Path *step)
{
    if (step->axis != AXIS_NEXT || step->test->kind != TEST_PATH)
        return step;
    const Path *staying = path_zero_length_part(arena, step->test->path);
    if (!path_is_self(staying))
        return step;
    const Path *moving = path_nonempty_part(arena, step->test->path, path_identity());
    return ALTERNATIVE(arena, path_step(arena, AXIS_NEXT, step->inverse, staying->test),
                       path_step(arena, AXIS_NEXT, step->inverse, test_path(arena, moving)));
}

static bool is_move(const Path *step)
{
    return step->axis == AXIS_NEXT;
}

static void write_flavoured(Printer *printer, const Path *path)
{
    bool edges = notation_has(&EDGES_NOTATION, path);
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
    if (!is_atom(test))
        write_predicates(printer, test);
}

static void write_step(Printer *printer, const Path *step, const Path *previous)
{
    write_element(printer, step, previous);
    write_text(printer, is_move(step) ? " _" : "");
}

static void write_pattern(Printer *printer, const Op *pattern)
{
    write_line(printer, "");
    write_slot(printer, pattern->s);
    write_text(printer, " [");
    write_flavoured(printer, pattern->path);
    write_text(printer, "] ");
    write_slot(printer, pattern->o);
}

static const Notation EDGES_NOTATION = {
    .dialect = DIALECT_RPL,
    .sequence = " ",
    .has_optional = true,
    .has_step = is_move,
    .write_step = write_element,
};

const Notation RPL_NOTATION = {
    .dialect = DIALECT_RPL,
    .staying = STAY_ON_NODES,
    .sequence = " ",
    .identity = "^_",
    .has_optional = true,
    .has_step = has_step,
    .write_step = write_step,
    .write_pattern = write_pattern,
    .limits = "steps between subjects and objects that test for a term, a label or a nested path",
};
