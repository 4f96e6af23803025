/* Scans of UTF-8 text, 16 bytes at a time. */
#pragma once

#include "engine/rdf/term.h"

#include <stdint.h>

int64_t span_count_characters(Span text);

/* The first occurrence of `part`, or NULL. */
const char *span_find(Span text, Span part);
