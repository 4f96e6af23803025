/* The rewriting of a triple pattern for a known schema. */
#pragma once

#include "rewrite/sparql11/branches.h"

/* Adds the branches of the pattern. `branches` must have a hierarchy. */
void ucq_rewrite_triple(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o);
