/* Character class subtraction, which PCRE2 lacks. */
#pragma once

#include "engine/rdf/term.h"

/* `pattern`, in PCRE2's syntax, matches one character, and none above `last`. Appends one class
 * that, matched case-sensitively, has the same members. False if `pattern` is not valid. */
bool regex_class_flatten(Span pattern, bool ignore_case, gunichar last, GString *out);
