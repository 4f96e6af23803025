/* Asks a store which of its terms each literal constant matches.
 *
 * Stores match typed literals by value, each in its own way, and reply in their own lexical forms.
 * So the store gets the pattern `?s ?p constant` for each constant, and returns the objects of the
 * triples that it matches. It takes one counted query and one scan of the fetched triples for every
 * 16 constants.
 *
 * Example: on Virtuoso, `true` may match the terms "1"^^xsd:boolean and "1"^^xsd:integer. */
#pragma once

#include "reasoner/remote/fetch_query.h"
#include "reasoner/remote/paging.h"

/* A set of constants, each with the terms that it matches. */
typedef struct Spellings Spellings;

/* It belongs to `arena`. */
Spellings *spellings_new(Arena *arena);

/* Whether a store may reply with another term for it: a literal that is not a string. */
bool spellings_may_vary(const char *term);

/* At least one term, the best stand-in for `term` first. A constant that is new joins the set, and
 * matches only itself until spellings_ask(). `term` must outlive the set. */
TermChoices spellings_of(Spellings *spellings, const char *term);

/* Finds the terms of each constant among `triples`, the reply to `fetch`, which read `graphs`. With
 * `may_be_derived`, each also keeps itself, since a rule may conclude it. It is
 * RHO_ERROR_UNSUPPORTED if the store wrote one term for a value that matches and for one that does
 * not. */
bool spellings_ask(Spellings *spellings, const RemoteQuery *fetch, const GraphsRead *graphs,
                   const ReplyTable *triples, bool may_be_derived, GError **error);
