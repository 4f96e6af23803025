/* The notation of PSPARQL. Unfolding has made a constraint of each test that it has no syntax for.
 */
#include "engine/syntax/printer/printer.h"

/* A constraint on a node follows the step that leads there, or else the empty path. A constraint
 * with aggregates must have one name, so it always takes the second form. */
static bool follows_hop(const Path *step, const Path *previous)
{
    return path_is_self(step) && !step->test->aggregates && previous &&
           previous->kind == PATH_STEP && !path_is_self(previous);
}

static const char *constraint_name(const Printer *printer, const Test *test, bool attached)
{
    return g_hash_table_lookup(printer->constraints[attached],
                               test->aggregates ? (gconstpointer)test->aggregates : test);
}

static void declare_constraint(Printer *printer, const Test *test, const char *opening,
                               bool attached)
{
    if (constraint_name(printer, test, attached))
        return;
    char *name = g_strdup_printf("c%u", ++printer->n_constraints);
    const PathAggregates *aggregates = test->aggregates;
    g_hash_table_insert(printer->constraints[attached],
                        aggregates ? (gpointer)aggregates : (gpointer)test,
                        arena_defer(printer->arena, name, g_free));
    write_line(printer, "CONSTRAINT ");
    write_text(printer, name);
    write_text(printer, opening);
    write_variable(printer, test->var);
    write_text(printer, "]: ");
    for (size_t i = 0; aggregates && i < aggregates->n_totals; i++)
        g_hash_table_insert(printer->aggregates, GUINT_TO_POINTER(aggregates->totals[i].result),
                            (gpointer)&aggregates->totals[i]);
    write_group(printer, test->pattern, aggregates ? aggregates->condition : NULL);
}

static void declare_edge_constraints(Printer *printer, const Test *test)
{
    if (test->kind == TEST_PATTERN)
        declare_constraint(printer, test, " [EDGE ", false);
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        declare_edge_constraints(printer, test->tests[i]);
}

static void declare_constraints(Printer *printer, const Path *path, const Path *previous)
{
    bool attached = follows_hop(path, previous);
    if (path_is_self(path))
        declare_constraint(printer, path->test, attached ? " ]ALL " : " [ALL ", attached);
    else if (path->kind == PATH_STEP)
        declare_edge_constraints(printer, path->test);
    for (size_t i = 0; i < path->n_parts && !printer->error; i++)
        declare_constraints(printer, path->parts[i],
                            i && path->kind == PATH_SEQUENCE ? path->parts[i - 1] : NULL);
}

static void write_use(Printer *printer, const Test *test, bool attached)
{
    write_text(printer, "%");
    write_text(printer, constraint_name(printer, test, attached));
    write_text(printer, "%");
}

static void write_link(Printer *printer, const Path *step, const char *term)
{
    write_predicate(printer, term);
    write_text(printer, step->inverse ? "-" : "");
}

/* The test is a atom, a constraint, or TEST_ALL of a atom and constraints. */
static void write_hop(Printer *printer, const Path *step)
{
    const Test *test = step->test;
    const Test *atom = test->kind == TEST_ALL ? test->tests[0] : test;
    if (atom->kind == TEST_TERMS) {
        write_each_term(printer, &(Path){.inverse = step->inverse, .test = atom}, write_link);
    } else if (atom->kind == TEST_NOT) {
        write_text(printer, "!");
        write_link(printer, step, atom->tests[0]->terms[0]);
    } else {
        if (atom->kind == TEST_VARIABLE)
            write_variable(printer, atom->var);
        else
            write_text(printer, "#");
        write_text(printer, step->inverse ? "-" : "");
    }
    if (atom->kind == TEST_PATTERN)
        write_use(printer, atom, false);
    for (size_t i = 1; test->kind == TEST_ALL && i < test->count; i++)
        write_use(printer, test->tests[i], false);
}

static void write_step(Printer *printer, const Path *step, const Path *previous)
{
    bool attached = follows_hop(step, previous);
    write_text(printer, previous && !attached ? PSPARQL_NOTATION.sequence : "");
    if (!path_is_self(step)) {
        write_hop(printer, step);
        return;
    }
    write_text(printer, attached ? "" : PSPARQL_NOTATION.identity);
    write_use(printer, step->test, attached);
}

static void write_pattern(Printer *printer, const Op *pattern)
{
    declare_constraints(printer, pattern->path, NULL);
    if (pattern->binds_path) {
        write_line(printer, "DEFINED BY ?");
        write_variable(printer, pattern->var);
        printer->indent++;
    }
    write_path_pattern(printer, &PSPARQL_NOTATION, pattern);
    if (pattern->binds_path) {
        printer->indent--;
        write_line(printer, "");
        write_var_or_term(printer, pattern->s);
        write_text(printer, " ?");
        write_variable(printer, pattern->var);
        write_text(printer, " ");
        write_var_or_term(printer, pattern->o);
    }
}

const Notation PSPARQL_NOTATION = {
    .paths = &PSPARQL_PATHS,
    .sequence = " . ",
    .identity = "()",
    .write_step = write_step,
    .write_pattern = write_pattern,
};
