/* A finite set of representative words for a regular path, as in the containment test for two-way
 * regular path queries (2RPQs) by folding.
 *
 * A word in a graph matters to a two-way NFA only through its behaviour (Shepherdson's
 * construction): from which state at either end the NFA can reach which state at either end. There
 * are finitely many behaviours, so one word for each minimal behaviour is enough. They are found by
 * a breadth-first search with subsumption. For n NFA states there can be 2^O(n^2) behaviours, so
 * the search is capped.
 *
 * Example: against the chain `:p / :p`, the path `:p+` has the representatives p, pp and ppp. */
#pragma once

#include "rewrite/containment/problem.h"

typedef struct {
    Symbol predicate; /* NULL for any predicate that is not excluded by name. */
    bool inverse;
} Letter;

typedef struct {
    size_t length;
    const Letter *letters;
} Word;

/* Of Word: each word of the path with up to one letter, and for each longer one a word with the
 * same first and last letter whose behaviour under the problem's chains is a subset of its own.
 * NULL past the limit. */
const GArray *words_of(ContainmentProblem *problem, const Path *path);
