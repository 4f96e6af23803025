/* The fast path for Turtle and TriG: a single-pass recursive descent parser, O(n) in the size of
 * the expanded text. It reads all of a chunk or nothing, and reports no errors. What it is not sure
 * of, such as a pair of surrogate escapes or a space before "^^", leaves the chunk to serd. Terms
 * and statements come in serd's order, so ids and blank node labels do not depend on the reader.
 *
 * Example: `:s :p [ :q 1 ] .` gives (:s :p _:a), then (_:a :q "1"^^xsd:integer). */
#pragma once

#include "engine/rdf/document.h"
#include "engine/rdf/prologue.h"
#include "engine/rdf/simd_scan.h"

typedef struct {
    Span text;                /* A line end follows somewhere, and then SCAN_OVERREAD more bytes. */
    Prologue *prologue;       /* Directives update it, even if the read then fails. */
    const Document *document; /* Is told of prefixes. If NULL, no directive is accepted. */
    bool allows_graphs;
    const char *first_graph; /* The name, maybe empty, of the block that it starts in, or NULL. */
    bool ends_in_graph;
} TurtleText;

/* Adds the statements, or returns false and leaves the batch as it was. */
bool turtle_fast_read(Batch *batch, const TurtleText *text, const Scanner *scanner);
