/* The rewriting of a triple pattern for a schema that only the store has. */
#pragma once

#include "rewrite/sparql11/branches.h"

/* Adds the branches of the pattern. */
void schema_free_rewrite_triple(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o);

/* The role of a term, or N_VOCAB. */
VocabRole schema_free_role_of(const Regime *regime, const char *term);

/* Whether a rule other than that for sub-properties derives triples of this role. */
bool schema_free_derives(const Regime *regime, VocabRole role);
