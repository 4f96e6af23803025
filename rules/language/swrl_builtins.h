/* SWRL's built-ins for comparison, arithmetic, booleans and strings (sections 8.1 to 8.4 of the
 * Member Submission), as SPARQL expressions. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    const char *name; /* Without its namespace. */
    /* Its first argument is the value of the expression, and the others are the operands. Otherwise
     * all are operands, and the expression is a test. */
    bool has_result;
    unsigned fewest, most; /* Operands. */
    /* $1 and $2 are operands, and $* is all of them, joined by `separator`. */
    const char *expression;
    const char *separator;
} SwrlBuiltin;

/* `term` is an IRI in angle brackets. NULL for one that is not supported. */
const SwrlBuiltin *swrl_builtin_find(const char *term);

/* Appends the expression. Each operand is a variable or a term. */
void swrl_builtin_append(GString *out, const SwrlBuiltin *builtin, const char *const *operands,
                         size_t count);
