/* Rows that the schema gives, as VALUES. */
#pragma once

#include "rewrite/sparql11/branches.h"

/* The solutions in which the `width` entries of `pattern` are a row of `rows`, under any of their
 * names; NULL if there is none. Each comes once, unless this raises `repeats`. A blank node that
 * the store cannot be led to is refused. */
Op *branches_table(UnionBuilder *branches, const VarOrTerm *pattern, size_t width,
                   const IdVec *rows);

/* The same with only the names that the rows have. */
Op *branches_exact_table(UnionBuilder *branches, const VarOrTerm *pattern, size_t width,
                         const IdVec *rows);

/* As branches_table(), for rows of a key and a value, where `key` is a new variable that a triple
 * pattern of the store will bind too. So a blank key matters only in a store that holds the triples
 * about it. */
Op *branches_key_table(UnionBuilder *branches, VarOrTerm key, VarOrTerm value, const IdVec *rows);
