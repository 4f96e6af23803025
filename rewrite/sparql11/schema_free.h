/* The rewriting of patterns for a schema that only the store has. */
#pragma once

#include "rewrite/sparql11/branches.h"

/* Adds the branches of the pattern. */
void schema_free_rewrite_triple(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o);

/* The closure's pairs for one predicate, as a path in nSPARQL. NULL after a refusal. */
const Path *schema_free_path(UnionBuilder *branches, const char *predicate);
