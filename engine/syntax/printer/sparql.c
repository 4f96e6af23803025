/* The notation of SPARQL's property paths. */
#include "engine/syntax/printer/printer.h"

static void write_link(Printer *printer, const Path *step, const char *term)
{
    write_text(printer, step->inverse ? "^" : "");
    write_predicate(printer, term);
}

static void write_step(Printer *printer, const Path *step, const Path *previous)
{
    write_text(printer, previous ? "/" : "");
    if (step->test->kind == TEST_ANY) {
        /* The grammar has `!()`, but not every store. */
        write_text(printer, step->inverse ? "(^a|!^a)" : "(a|!a)");
    } else if (step->test->kind == TEST_NOT) {
        write_text(printer, "!");
        write_each_term(printer, &(Path){.inverse = step->inverse, .test = step->test->tests[0]},
                        write_link);
    } else {
        write_each_term(printer, step, write_link);
    }
}

static void write_pattern(Printer *printer, const Op *pattern)
{
    write_path_pattern(printer, &SPARQL_NOTATION, pattern);
}

const Notation SPARQL_NOTATION = {
    .paths = &SPARQL_PATHS,
    .sequence = "/",
    .has_optional = true,
    .write_step = write_step,
    .write_pattern = write_pattern,
};
