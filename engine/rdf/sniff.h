/* Content sniffing: detects the format of a file from its first bytes, with its name as a hint. */
#pragma once

#include "engine/rdf/load_options.h"

enum {
    SNIFF_BYTES = 1 << 16
};

/* Whether the name ends as those of RDF files do, compressed or not. */
bool sniff_is_rdf_name(const char *name);

/* Fails if the bytes are of a known binary format, which the message names. */
bool sniff_refuse_binary(const char *name, Span head, GError **error);

/* Finds the syntax of a decoded text. It stays RDF_SYNTAX_AUTO for any of the Turtle family that
 * need not be line-based. Fails for a format that is not supported, which the message names. */
bool sniff_syntax(const char *name, Span head, bool prefer_lines, RdfSyntax *syntax,
                  GError **error);
