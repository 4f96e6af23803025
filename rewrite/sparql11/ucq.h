/* The rewriting of a triple pattern for a known schema. */
#pragma once

#include "rewrite/sparql11/branches.h"

/* Adds the branches of the pattern. */
void ucq_rewrite_triple(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o);

/* Adds the branches for the pairs of a definition, or for its members, which ignores `o`. */
void ucq_add_definition(UnionBuilder *branches, const Definition *definition, VarOrTerm s,
                        VarOrTerm o);
