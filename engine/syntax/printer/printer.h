/* What the parts of the printer share.
 *
 * Printing has two stages: translate_query() replaces each path that the dialect has no syntax for,
 * and then the tree is written out. The first error is sticky. */
#pragma once

#include "engine/algebra/path_parts.h"
#include "engine/algebra/scope.h"
#include "engine/syntax/print.h"

typedef struct Notation Notation;

typedef struct {
    const Query *query;
    const Notation *notation;
    GError *error;

    GString *out;
    unsigned indent;
    bool one_line;

    Prefixes *prefixes; /* The query's, and the standard ones. */
    bool *used_prefixes;
    bool uses_base;

    GHashTable *names;      /* From a variable to the name that it is printed with. */
    GHashTable *taken;      /* From a name to whether it has been given; it holds the user's too. */
    unsigned n_generated;   /* The number of names generated so far. */
    GHashTable *aggregates; /* From a variable to the Aggregate that is printed in its place. */
    GHashTable
        *constraints[2]; /* From a test to its PSPARQL name: [0] standalone, [1] after a hop. */
    unsigned n_constraints;
    Arena *arena;
} Printer;

/* How a dialect writes paths. */
struct Notation {
    const PathLanguage *paths;
    const char *sequence; /* The separator in a sequence. */
    const char *identity; /* The empty sequence, or NULL. */
    bool has_optional;    /* The `?` operator. */
    /* `previous` is the part before it in a sequence, or NULL. */
    void (*write_step)(Printer *printer, const Path *step, const Path *previous);
    void (*write_pattern)(Printer *printer, const Op *pattern);
};

extern const Notation SPARQL_NOTATION, PSPARQL_NOTATION, NSPARQL_NOTATION, RPL_NOTATION;
extern const Notation READING_NOTATION;

/* printer.c */

void printer_init(Printer *printer, const Query *query, const Notation *notation);
void printer_clear(Printer *printer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Printer, printer_clear)

/* Fails with "DIALECT cannot express ...". Text for reading is never refused. */
void printer_refuse(Printer *printer, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Makes every variable's name unique, and lets the query's results keep theirs. */
void printer_reserve_names(Printer *printer);
const char *printer_name(Printer *printer, Var var);
const char *printer_generate_name(Printer *printer, const char *stem);

void write_text(Printer *printer, const char *text);
void write_line(Printer *printer, const char *text); /* Starts a line with `text`. */
void write_term(Printer *printer, const char *term);
void write_predicate(Printer *printer, const char *term);
void write_variable(Printer *printer, Var var);
void write_var_or_term(Printer *printer, VarOrTerm node);

/* expression.c */

void write_expr(Printer *printer, const Expr *expr);
void write_bracketed(Printer *printer, const Expr *expr);
void write_aggregate(Printer *printer, const Aggregate *aggregate);

/* group.c */

/* `{ ... }`, whose translation is `op` and, unless that is NULL, a filter on `condition`. */
void write_group(Printer *printer, const Op *op, const Expr *condition);
void write_triple(Printer *printer, VarOrTerm s, VarOrTerm p, VarOrTerm o);

/* select.c */

/* `write_dataset` is NULL for a subquery. */
void write_select(Printer *printer, const Op *op, void (*write_dataset)(Printer *printer));

/* The WHERE clause and the modifiers of the other forms of query. */
void write_where(Printer *printer, const Op *op);

/* notation.c */

void write_path(Printer *printer, const Notation *notation, const Path *path);

/* `s path o`, with the path in `notation`. */
void write_path_pattern(Printer *printer, const Notation *notation, const Op *pattern);

/* Each of the test's terms, as alternatives. */
void write_each_term(Printer *printer, const Path *step,
                     void (*write)(Printer *printer, const Path *step, const char *term));
