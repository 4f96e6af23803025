/* The lexical spaces of the datatypes on which SPARQL has no operators. Each function returns
 * whether the text is in its type's lexical space, and if so has appended the canonical form. */
#pragma once

#include "engine/rdf/term.h"

/* A URI reference once its special characters are escaped, as in XML Schema 1.0. */
bool any_uri_canonicalise(Span text, GString *out);

bool hex_binary_canonicalise(Span text, GString *out);
bool base64_binary_canonicalise(Span text, GString *out);

/* Well-formed XML content. Its canonical form has sorted attributes, explicit end tags, and no
 * CDATA sections. */
bool xml_literal_canonicalise(Span text, GString *out);
