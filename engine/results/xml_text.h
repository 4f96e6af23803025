/* Text in XML 1.0. */
#pragma once

#include "engine/base/error.h"
#include "engine/rdf/term.h"

/* These take the parts of a term, with their escapes. They fail on a character that XML cannot
 * carry. */

/* Appends character data. */
bool xml_append_text(GString *out, Span escaped, GError **error);

/* Appends a space and name="value". */
bool xml_append_attribute(GString *out, const char *name, Span escaped, GError **error);

/* Appends the attributes for a literal's language and base direction, if it has them. */
void xml_append_language(GString *out, Span language);
