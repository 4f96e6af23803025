/* The operators of paths, which all the notations write alike but for their spelling. */
#include "engine/syntax/printer/printer.h"

void write_each_term(Printer *printer, const Path *step,
                     void (*write)(Printer *printer, const Path *step, const char *term))
{
    const Test *test = step->test;
    write_text(printer, test->count > 1 ? "(" : "");
    for (size_t i = 0; i < test->count; i++) {
        write_text(printer, i ? "|" : "");
        write(printer, step, test->terms[i]);
    }
    write_text(printer, test->count > 1 ? ")" : "");
}

static void write_enclosed(Printer *printer, const Notation *notation, const Path *path)
{
    write_text(printer, "(");
    write_path(printer, notation, path);
    write_text(printer, ")");
}

static void write_repetition(Printer *printer, const Notation *notation, const Path *path)
{
    const Path *body = path->parts[0];
    if (path->kind == PATH_OPTIONAL && !notation->has_optional) {
        write_enclosed(printer, notation, ALTERNATIVE(printer->arena, body, path_identity()));
        return;
    }
    bool is_name =
        body->kind == PATH_STEP && !body->inverse && body->test->kind == TEST_TERMS &&
        (notation->paths->dialect == DIALECT_SPARQL || notation->paths->dialect == DIALECT_PSPARQL);
    (is_name && !path_is_self(body) ? write_path : write_enclosed)(printer, notation, body);
    write_text(printer, path->kind == PATH_STAR ? "*" : path->kind == PATH_PLUS ? "+" : "?");
}

static void write_sequence(Printer *printer, const Notation *notation, const Path *path)
{
    for (size_t i = 0; i < path->n_parts; i++) {
        const Path *part = path->parts[i];
        if (part->kind == PATH_STEP) {
            notation->write_step(printer, part, i ? path->parts[i - 1] : NULL);
            continue;
        }
        write_text(printer, i ? notation->sequence : "");
        (part->kind == PATH_ALTERNATIVE ? write_enclosed : write_path)(printer, notation, part);
    }
}

void write_path(Printer *printer, const Notation *notation, const Path *path)
{
    if (printer->error)
        return;
    if (path->kind == PATH_STEP) {
        notation->write_step(printer, path, NULL);
    } else if (path_is_identity(path)) {
        write_text(printer, notation->identity);
    } else if (path_is_nothing(path)) {
        write_text(printer, "self::![self]");
    } else if (path->kind == PATH_SEQUENCE) {
        write_sequence(printer, notation, path);
    } else if (path->kind == PATH_ALTERNATIVE) {
        for (size_t i = 0; i < path->n_parts; i++) {
            write_text(printer, i ? " | " : "");
            write_path(printer, notation, path->parts[i]);
        }
    } else {
        write_repetition(printer, notation, path);
    }
}

void write_path_pattern(Printer *printer, const Notation *notation, const Op *pattern)
{
    write_line(printer, "");
    write_var_or_term(printer, pattern->s);
    write_text(printer, " ");
    bool is_alternative = pattern->path->kind == PATH_ALTERNATIVE;
    (is_alternative ? write_enclosed : write_path)(printer, notation, pattern->path);
    write_text(printer, " ");
    write_var_or_term(printer, pattern->o);
}
