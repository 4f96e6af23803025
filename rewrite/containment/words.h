/* Finitely many words that stand for all those of a regular path.
 *
 * Seen from outside, a word in a graph matters only by how each automaton can enter it at one end,
 * walk back and forth, and leave at the same end or the other: its behaviour. There are finitely
 * many behaviours, so it is enough to try one word for each of the least ones. The idea is that of
 * containment for two-way regular path queries, by folding. */
#pragma once

#include "rewrite/containment/problem.h"

typedef struct {
    Symbol predicate; /* NULL for one that is unnamed. */
    bool inverse;
} Letter;

typedef struct {
    size_t length;
    const Letter *letters;
} Word;

/* Of Word: each word of up to one letter, and for each longer one a word with the
 * same first and last letter that lets the problem's chains do no more. NULL past the limit. */
const GArray *words_of(Problem *problem, const Path *path);
