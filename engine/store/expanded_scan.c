#include "engine/store/expanded_scan.h"

ExpandedScan expanded_scan_start(const Graph *graph, const Graph *except)
{
    return (ExpandedScan){.stored = scan_start(graph->layers, graph->n_layers),
                          .equality = graph->equality,
                          .except = except};
}

static bool next_stored(ExpandedScan *scan)
{
    static const unsigned KINDS[] = {SUBJECT_KINDS, PREDICATE_KINDS, OBJECT_KINDS};
    Triple triple;
    if (!scan_next(&scan->stored, &triple))
        return false;
    memcpy(scan->terms, &triple, sizeof triple);
    scan->next = 0;
    scan->count = 1;
    for (size_t i = 0; i < 3; i++) {
        scan->names[i] = equality_names(scan->equality, &scan->terms[i], KINDS[i]);
        if (!g_uint64_checked_mul(&scan->count, scan->count, scan->names[i].count))
            scan->count = UINT64_MAX;
    }
    return true;
}

static bool next_expanded(ExpandedScan *scan, Triple *triple)
{
    while (scan->next == scan->count)
        if (!next_stored(scan))
            return false;
    const Names *names = scan->names;
    uint64_t at = scan->next++, outer = at / names[2].count;
    *triple = (Triple){names[0].ids[outer / names[1].count], names[1].ids[outer % names[1].count],
                       names[2].ids[at % names[2].count]};
    return true;
}

bool expanded_scan_next(ExpandedScan *scan, Triple *triple)
{
    while (scan->equality ? next_expanded(scan, triple) : scan_next(&scan->stored, triple))
        if (!scan->except || !graph_contains(scan->except, *triple))
            return true;
    return false;
}

uint64_t expanded_count(const Graph *graph)
{
    uint64_t count = 0;
    for (ExpandedScan scan = expanded_scan_start(graph, NULL); next_stored(&scan);)
        if (!g_uint64_checked_add(&count, count, scan.count))
            return UINT64_MAX;
    return count;
}
