/* N-Triples and N-Quads: the fast path reads most lines, and serd parses or rejects the rest. */
#pragma once

#include "engine/rdf/document.h"

bool ntriples_read(Document *document, Stream *text, RdfSyntax syntax, GError **error);
