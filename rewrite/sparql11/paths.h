/* The rewriting of one triple pattern or property path, with or without a known schema. */
#pragma once

#include "rewrite/sparql11/branches.h"

/* Each adds the branches of its pattern. */
void lower_triple(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o);
void lower_path(UnionBuilder *branches, VarOrTerm s, const Path *path, VarOrTerm o);
