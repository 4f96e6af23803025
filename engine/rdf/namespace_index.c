#include "engine/rdf/namespace_index.h"

#include <stdlib.h>

static int compare_with(const Namespace *entry, Span iri)
{
    int order = memcmp(entry->iri, iri.data, MIN(entry->length, iri.length));
    return order ? order : (entry->length > iri.length) - (entry->length < iri.length);
}

static int compare_entries(const void *left, const void *right)
{
    const Namespace *a = left, *b = right;
    int order = compare_with(a, (Span){b->iri, b->length});
    return order ? order : (a->position > b->position) - (a->position < b->position);
}

/* The longest namespace that `iri` starts with, on the chain from `predecessor`. */
static uint32_t follow_chain(const Namespace *entries, const Namespace *predecessor, Span iri)
{
    size_t common = MIN(predecessor->length, iri.length);
    if (memcmp(predecessor->iri, iri.data, common) != 0)
        for (common = 0; predecessor->iri[common] == iri.data[common];)
            common++;
    uint32_t at = predecessor->first;
    while (at != NO_NAMESPACE && entries[at].length > common)
        at = entries[at].shorter;
    return at;
}

void namespace_index_build(Namespace *entries, size_t count)
{
    if (count)
        qsort(entries, count, sizeof *entries, compare_entries);
    for (uint32_t i = 0; i < count; i++) {
        Span iri = {entries[i].iri, entries[i].length};
        uint32_t longest = i ? follow_chain(entries, &entries[i - 1], iri) : NO_NAMESPACE;
        bool repeated = longest != NO_NAMESPACE && entries[longest].length == iri.length;
        entries[i].first = repeated ? longest : i;
        entries[i].shorter = repeated ? entries[longest].shorter : longest;
    }
}

uint32_t namespace_index_find(const Namespace *entries, size_t count, Span iri)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare_with(&entries[middle], iri) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? follow_chain(entries, &entries[low - 1], iri) : NO_NAMESPACE;
}
