/* The regular expressions of XPath (Functions and Operators 3.1, section 5.6), run by PCRE2.
 * A Regex serves one thread. It polls its budget, which must outlive it, and charges it all of
 * PCRE2's memory. */
#pragma once

#include "engine/base/budget.h"
#include "engine/rdf/term.h"

typedef struct Regex Regex;

/* `flags` are any of s, m, i, x and q. A pattern or flag that is not valid is RHO_ERROR_INPUT; one
 * that is valid and cannot be run has another code. */
Regex *regex_new(Span pattern, Span flags, Budget *budget, GError **error);
void regex_free(Regex *regex);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Regex, regex_free)

/* Whether some part of the plain UTF-8 `text` matches. A search that takes too many steps fails
 * the budget. */
bool regex_matches(Regex *regex, Span text);

/* fn:replace. False if the pattern matches the empty string or the replacement is not valid, and
 * if the budget fails. It
 * stops early once `out` is longer than `most_bytes`. */
bool regex_replace(Regex *regex, Span text, Span replacement, size_t most_bytes, GString *out);
