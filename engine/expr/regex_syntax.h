/* Translates a regular expression from the syntax of XPath to that of PCRE2, in one pass and
 * linear time. Example: XPath's `\d` takes any decimal digit, so it becomes `\p{Nd}`. */
#pragma once

#include "engine/base/budget.h"
#include "engine/rdf/term.h"

typedef struct {
    bool dot_all;     /* s */
    bool multiline;   /* m */
    bool ignore_case; /* i */
    bool free_space;  /* x */
    bool literal;     /* q */
    bool polls;       /* Puts a callout wherever backtracking can resume. */
} RegexFlags;

bool regex_read_flags(Span text, RegexFlags *flags, GError **error);

/* The result still needs PCRE2's options for s, m and i. It accepts a little of Perl's syntax that
 * XPath lacks: \b, \B, escaped punctuation, look-around and (?i). */
bool regex_translate(Span pattern, RegexFlags flags, Budget *budget, GString *out, GError **error);

/* Appends an XML Schema pattern in the syntax of XPath. Such a pattern matches the whole string,
 * and has ^ and $ as ordinary characters. */
void regex_append_xsd_pattern(GString *out, Span pattern);
