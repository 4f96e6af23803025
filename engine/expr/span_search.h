/* Scans of UTF-8 text, 16 bytes at a time. */
#pragma once

#include "engine/rdf/term.h"

#include <stdint.h>

int64_t span_count_characters(Span text);

bool span_is_ascii(Span text);

/* Copies ASCII text to `out`, with each letter in upper or in lower case. */
void span_change_ascii_case(Span text, bool to_upper, char *out);

/* The first occurrence of `part`, or NULL. */
const char *span_find(Span text, Span part);
