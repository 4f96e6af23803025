/* Longest-prefix match over namespaces: a sorted array, in which each entry links to the longest
 * namespace that is a proper prefix of it. Every namespace that an IRI starts with is on the chain
 * from the IRI's predecessor in the array. Building is a sort; a search is O(log n) comparisons
 * and a walk along that chain.
 *
 * Example: among a/, a/b/ and a/b/c/, the predecessor of a/b/x is a/b/c/. Its chain gives a/b/ and
 * then a/. */
#pragma once

#include "engine/rdf/term.h"

#include <stdint.h>

typedef struct {
    const char *iri; /* Borrowed. */
    uint32_t length;
    uint32_t position; /* The caller's number for it. Equal namespaces are tried in this order. */
    uint32_t first;    /* The first entry with this namespace. */
    uint32_t shorter;  /* The first with the next shorter one, or NO_NAMESPACE. */
} Namespace;

#define NO_NAMESPACE UINT32_MAX

/* Sorts entries that have their first three fields, and fills in the others. */
void namespace_index_build(Namespace *entries, size_t count);

/* The first entry of the longest namespace that `iri` starts with, or NO_NAMESPACE. */
uint32_t namespace_index_find(const Namespace *entries, size_t count, Span iri);
