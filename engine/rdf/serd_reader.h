/* The adapter to serd's parser. It expands prefixed names, checks what serd lets pass, and keeps
 * the errors that serd would drop. */
#pragma once

#include "engine/rdf/chunks.h"
#include "engine/rdf/prologue.h"

/* Adds the statements of a text from prescan_apply_edits(). Directives update `prologue` and are
 * declared to `document`. If `document` is NULL the prologue is shared, and a directive is an
 * error. On failure `parse_error` has the message, and with `locate`, which is slower, the offset.
 */
bool parse_turtle_with_serd(Batch *batch, Span text, RdfSyntax syntax, Prologue *prologue,
                            const Document *document, bool locate, ParseError *parse_error);

/* Adds the one statement of a line of N-Triples or N-Quads, or nothing. */
bool parse_line_with_serd(Batch *batch, Span line, RdfSyntax syntax, ParseError *parse_error);
