/* When `=` can be decided by looking terms up. An IRI, a blank node or a string with a language
 * equals only itself. A plain string also equals its spellings in the types derived from
 * xsd:string, such as "a"^^xsd:token. Another literal may have any number of spellings. */
#pragma once

#include "engine/exec/logical_op.h"

/* The slow path of equals_only_itself(), for a plain string. */
bool string_has_one_spelling(Execution *exec, Span term);

/* Whether `=` holds between this term and no other in the query's dictionary. */
static inline bool equals_only_itself(Execution *exec, Id id)
{
    Span term = dict_text(exec->terms, id);
    char last = term.data[term.length - 1];
    if (last != '"')
        return last != '>' || term_kind(term.data) != TERM_LITERAL;
    return exec->n_underived + 1 == dict_end(exec->terms) || string_has_one_spelling(exec, term);
}

/* Appends the terms equal to `term` that `var` may have in a solution of `node`. They live in the
 * arena. False if they cannot be listed. */
bool list_equal_terms(Execution *exec, const char *term, const LogicalOp *node, Var var,
                      GPtrArray *terms);
