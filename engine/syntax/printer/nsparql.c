/* The notation of nSPARQL, which with a few more tests serves to show any path to people. */
#include "engine/syntax/printer/printer.h"

static void write_kinds(Printer *printer, unsigned kinds)
{
    static const char *const SPELLINGS[] = {
        [0] = "![self]",
        [TERM_IRI] = "isIRI",
        [TERM_BLANK] = "isBlank",
        [TERM_LITERAL] = "isLiteral",
        [TERM_BLANK | TERM_LITERAL] = "!isIRI",
        [TERM_IRI | TERM_LITERAL] = "!isBlank",
        [TERM_IRI | TERM_BLANK] = "!isLiteral",
        [TERM_IRI | TERM_BLANK | TERM_LITERAL] = "[self]",
    };
    write_text(printer, SPELLINGS[kinds]);
}

/* A path that the terms which pass the test start. */
static const Path *as_path(Arena *arena, const Test *test)
{
    if (test->kind == TEST_PATH)
        return test->path;
    g_autofree const Path **parts = g_new(const Path *, test->count);
    for (size_t i = 0; i < test->count; i++) {
        const Test *part =
            test->kind == TEST_TERMS ? test_term(arena, test->terms[i]) : test->tests[i];
        parts[i] = path_step(arena, AXIS_SELF, false, part);
    }
    return (test->kind == TEST_TERMS ? path_alternative : path_sequence)(arena, parts, test->count);
}

static void write_constraint(Printer *printer, const Test *test)
{
    write_text(printer, "[");
    write_variable(printer, test->var);
    write_text(printer, ": ");
    write_group(printer, test->pattern, test->aggregates ? test->aggregates->condition : NULL);
    write_text(printer, "]");
}

static void write_relation(Printer *printer, const NamedRelation *relation)
{
    write_text(printer, relation->label);
    write_text(printer, "(");
    for (size_t i = 0; i < G_N_ELEMENTS(relation->terms) && relation->terms[i]; i++) {
        write_text(printer, i ? " " : "");
        write_term(printer, relation->terms[i]);
    }
    write_text(printer, ")");
}

static void write_test(Printer *printer, const Test *test)
{
    if (test->kind == TEST_TERMS && test->count == 1) {
        write_term(printer, test->terms[0]);
    } else if (test->kind == TEST_KINDS) {
        write_kinds(printer, test->kinds);
    } else if (test->kind == TEST_NOT) {
        write_text(printer, "!");
        write_test(printer, test->tests[0]);
    } else if (test->kind == TEST_VARIABLE) {
        write_variable(printer, test->var);
    } else if (test->kind == TEST_PATTERN) {
        write_constraint(printer, test);
    } else if (test->kind == TEST_REGEX) {
        write_text(printer, "/");
        write_text(printer, test->regex);
        write_text(printer, "/");
    } else {
        write_text(printer, "[");
        write_path(printer, &NSPARQL_NOTATION, as_path(printer->arena, test));
        write_text(printer, "]");
    }
}

static void write_axis(Printer *printer, const Path *step)
{
    write_text(printer, axis_name(step->axis));
    write_text(printer, step->inverse ? "-1" : "");
}

static void write_link(Printer *printer, const Path *step, const char *term)
{
    write_axis(printer, step);
    write_text(printer, "::");
    write_term(printer, term);
}

static void write_step(Printer *printer, const Path *step, const Path *previous)
{
    write_text(printer, previous ? "/" : "");
    if (step->axis == AXIS_CALL) {
        write_text(printer, step->inverse ? "^" : "");
        write_relation(printer, step->test->relation);
        return;
    }
    if (step->test->kind == TEST_TERMS && step->test->count) {
        write_each_term(printer, step, write_link);
        return;
    }
    write_axis(printer, step);
    if (step->test->kind != TEST_ANY) {
        write_text(printer, "::");
        write_test(printer, step->test);
    }
}

static void write_pattern(Printer *printer, const Op *pattern)
{
    write_path_pattern(printer, &NSPARQL_NOTATION, pattern);
}

const Notation NSPARQL_NOTATION = {
    .paths = &NSPARQL_PATHS,
    .sequence = "/",
    .identity = "self",
    .write_step = write_step,
    .write_pattern = write_pattern,
};

static void write_for_reading(Printer *printer, const Op *pattern)
{
    bool is_plain = !pattern->over_terms && language_has_path(&SPARQL_PATHS, pattern->path);
    write_path_pattern(printer, is_plain ? &SPARQL_NOTATION : &NSPARQL_NOTATION, pattern);
    if (pattern->binds_path) {
        write_text(printer, " AS ?");
        write_variable(printer, pattern->var);
    }
}

const Notation READING_NOTATION = {
    .paths = &ALL_PATHS,
    .identity = "self",
    .write_pattern = write_for_reading,
};
