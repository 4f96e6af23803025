/* Rows that the schema gives, as VALUES. */
#pragma once

#include "rewrite/sparql11/branches.h"

/* The solutions in which the `width` entries of `pattern` are a row of `rows`; NULL if there is
 * none. Each comes once, unless this raises `repeats`. A blank node that the store cannot be led to
 * is refused. */
Op *branches_table(UnionBuilder *branches, const VarOrTerm *pattern, size_t width,
                   const IdVec *rows);
