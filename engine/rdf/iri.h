/* IRI references (RFC 3986). */
#pragma once

#include "engine/rdf/term.h"

bool iri_is_absolute(Span iri);

/* Whether it is free of the characters that the IRIREF production forbids. */
bool iri_is_writable(Span iri);

/* Appends it with those characters as \u00XX, which is how a term's text holds them. */
void iri_append_escaped(GString *out, Span iri);

/* Appends `reference` resolved against `base` (section 5.2). An absolute one stays as it is, and
 * so does any when `base` is NULL. */
void iri_append_resolved(GString *out, const char *base, Span reference);

/* The file: IRI of a path. Free it with g_free(). */
char *iri_of_file(const char *path);
