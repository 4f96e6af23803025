/* When `=` can be decided by looking terms up. An IRI, a blank node or a string with a language
 * equals only itself. A plain string also equals its spellings in the types derived from
 * xsd:string, such as "a"^^xsd:token. Another literal may have any number of spellings. */
#pragma once

#include "engine/exec/logical_op.h"

/* Whether `=` holds between this term and no other in the query's dictionary. */
bool equals_only_itself(Execution *exec, Id id);

/* Appends the terms equal to `term` that `var` may have in a solution of `node`. They live in the
 * arena. False if they cannot be listed. */
bool list_equal_terms(Execution *exec, const char *term, const LogicalOp *node, Var var,
                      GPtrArray *terms);
