/* Reads the matches of `?s :p ?o` through a value index (engine/store/value_index.h), where ranges
 * or a top-k sort need only some of them. That is O(log n) plus the slice, in place of O(n).
 *
 * The result of a query, and its order, are the same with and without the index:
 *
 *  1. A slice for ranges is sorted back into the order of a full scan. The scan itself runs first,
 *     for as many pairs as the slice has, so that a query that stops early pays for no sort.
 *  2. For a top-k, the pairs come in value order and ties in the order of a full scan, which is
 *     what the stable sort makes of a full scan. They end once the sort has enough rows.
 *
 * Example: under FILTER(?c >= 100 && ?c < 200), two binary searches find the 3,000 of 300,000
 * prices that may pass. Under ORDER BY DESC(?c) LIMIT 10, it reads one batch from the far end. */
#pragma once

#include "engine/exec/value_access.h"

typedef struct ValueScan ValueScan;

/* A sort whose first key is the object, and which gets its rows in the order of the scan's. */
typedef struct {
    bool descending;
    bool needs_ties; /* It has further keys. */
    uint64_t top;
    const size_t *n_rows; /* That it holds. */
} TopK;

/* The plan owns the result. */
ValueScan *value_scan_new(Execution *exec, const ValueAccess *access);
void value_scan_set_top(ValueScan *self, TopK top);

/* Starts on the pairs of `scan`, which may be NULL. False if it cannot do better than that. */
bool value_scan_open(ValueScan *self, IndexScan *scan);

/* Writes up to `capacity` pairs, and returns how many; 0 at the end. A column may be NULL. */
size_t value_scan_next(ValueScan *self, Id *subjects, Id *objects, size_t capacity);
