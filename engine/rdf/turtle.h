/* Turtle and TriG, on all cores: the fast path reads most text, and serd parses or rejects the
 * rest. */
#pragma once

#include "engine/rdf/document.h"

/* RDF_SYNTAX_AUTO reads TriG, a superset of Turtle and N-Triples, and simple lines of N-Quads. */
bool turtle_read(Document *document, Stream *text, RdfSyntax syntax, GError **error);
