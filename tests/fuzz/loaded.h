/* What the loader makes of a document, in a form that can be compared. */
#pragma once

#include "engine/rdf/load.h"
#include "tests/fuzz/targets.h"

#define FUZZ_BASE "http://example.org/a/b"

enum {
    FUZZ_MAX_BYTES = 256 << 20 /* A few compressed bytes may stand for very many. */
};

/* The statements in the order of the text, one a line, or NULL if the document is refused. A blank
 * node is "_", since labels depend on where the text was cut. It is read in one chunk and in
 * several, with the same result. Free it with g_free(). */
char *loaded_text(Span document, LoadOptions options);

/* Appends a term and a space, as loaded_text() does. */
void append_masked(GString *out, const char *term);

/* Requires the form that term.h defines, on which all else relies. */
void check_canonical(Span term, bool from_store);
