/* An index from a data value to the literals of a dictionary that have it (value_space.h), for a
 * hash join by value. It holds only the literals that are not canonical, since the dictionary
 * itself finds the others. Building it reads each literal once, and a lookup is O(1) plus its
 * result.
 *
 * Example: of 1, 01, 1.0 and 2 it holds 01 and 1.0, both under the key 1. */
#pragma once

#include "engine/expr/scratch.h"
#include "engine/rdf/dict.h"

/* Safe to read from many threads. */
typedef struct LexicalVariants LexicalVariants;

/* An empty index, for the terms from `first` on. */
LexicalVariants *lexical_variants_new(Id first);
void lexical_variants_free(LexicalVariants *variants);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LexicalVariants, lexical_variants_free)

/* Adds the terms below `end` that it lacks. Its memory counts against the budget, which it does not
 * keep. Returns false if that fails. */
bool lexical_variants_extend(LexicalVariants *variants, const Dict *terms, Id end, Budget *budget);

/* The text of the literal's canonical term, which may lie in `scratch`. */
Span lexical_variants_key(const Dict *terms, Id literal, Scratch *scratch);

/* Appends the literals that have this canonical term, apart from that term itself. */
void lexical_variants_find(const LexicalVariants *variants, Span key, IdVec *literals);
