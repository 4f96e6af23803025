/* A fragment of one triple or path pattern, which is answered in rounds from its constants and its
 * keys. */
#pragma once

#include "reasoner/remote/fragment.h"
#include "reasoner/remote/rounds.h"

/* The arena owns the result, and `pattern` must outlive it. */
Fragment *iterated_fragment_new(Arena *arena, Traffic *traffic, Rounds *rounds, const Op *pattern);
