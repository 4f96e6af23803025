/* The fast path for N-Triples and N-Quads: a single-pass, zero-copy parser, O(n). It accepts only
 * lines that are certainly valid, reports no errors, and leaves every other line to serd.
 *
 * Example: in `<x:s> <x:p> "a"@EN .` the IRIs are canonical and are interned in place, and only the
 * literal is copied, as "a"@en. */
#pragma once

#include "engine/rdf/batch.h"
#include "engine/rdf/simd_scan.h"

/* Adds the statements of the lines from `at` on, and counts the lines. Returns the start of the
 * first that it did not take, or `end`. A line end and SCAN_OVERREAD more bytes follow the text. */
const char *ntriples_fast_read(Batch *batch, const char *at, const char *end, bool graphs,
                               const Scanner *scanner, size_t *n_lines);
