/* Tarjan's algorithm for the strongly connected components (SCCs) of a graph that is generated as
 * it is searched. It takes O(V + E) time, and uses no recursion.
 *
 * Example: from a, over a -> b, b -> a and b -> c, it reports {c} and then {a, b}. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Each function returns false to end the search. */
typedef struct {
    /* Appends the successors of a vertex, but for those that an earlier search has reported. */
    bool (*successors)(void *data, void *vertex, GPtrArray *into);
    /* Gets each SCC after those that it leads to. The first member is the first that was reached.
     */
    bool (*component)(void *data, void *const *members, size_t count);
    void *data;
} SccVisitor;

/* Returns false if the visitor ended the search. */
bool tarjan_search(void *root, const SccVisitor *visitor);
