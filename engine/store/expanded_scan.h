/* Streams the triples that a graph stands for under its Equality, each once: for each stored triple
 * over representatives, the Cartesian product of their names. It takes constant memory.
 *
 * Example: with the class {:a, :b}, the stored `:a :p 1` yields itself and `:b :p 1`. A stored
 * `:b :p 1` yields nothing. */
#pragma once

#include "engine/store/scan.h"

typedef struct {
    Scan stored;
    const Equality *equality;
    const Graph *except;
    Id terms[3];          /* The current stored triple. */
    Names names[3];       /* Of each of `terms`. */
    uint64_t next, count; /* The position in their product, and its size. */
} ExpandedScan;

/* Leaves out the triples that `except` stores, unless it is NULL. The scan must not move once
 * expanded_scan_next() has been called. */
ExpandedScan expanded_scan_start(const Graph *graph, const Graph *except);

/* False at the end. */
bool expanded_scan_next(ExpandedScan *scan, Triple *triple);

/* The number of triples that the graph stands for, in time linear in those that it stores. It
 * saturates at UINT64_MAX. */
uint64_t expanded_count(const Graph *graph);
