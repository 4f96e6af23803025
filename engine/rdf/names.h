/* The characters of names in Turtle, N-Triples and SPARQL. */
#pragma once

#include "engine/rdf/term.h"

/* PN_CHARS_BASE. */
bool name_is_base_char(gunichar c);

/* PN_CHARS. */
bool name_is_char(gunichar c);

/* Whether the UTF-8 text is a PN_PREFIX, or empty. */
bool name_is_prefix(Span text);

/* Whether it is a PN_LOCAL without backslashes, or empty. */
bool name_is_local(Span text);

/* Whether it is what follows "_:" in a BLANK_NODE_LABEL. */
bool name_is_label(Span text);

/* The length of the LANGTAG, less its "@", that the text starts with; 0 if there is none. */
size_t name_language_length(Span text);

/* The datatype that Turtle gives this text when it stands bare (productions 19 to 21), or NULL. */
const char *name_bare_datatype(Span text);
