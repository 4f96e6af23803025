/* "Did you mean" hints for an empty result: near matches of the query's IRIs in the data.
 *
 * One scan of the dictionary compares each IRI with at most 16 absent ones, so it takes O(terms)
 * comparisons. For <https://schema.org/Name> it may suggest <http://schema.org/name>. */
#pragma once

#include "engine/algebra/query.h"
#include "engine/rdf/dict.h"

/* A line for each IRI of the query that `terms` lacks while it has one that differs only in letter
 * case, http or https, a leading www, or # for /; or else one in the same namespace whose local
 * name is one edit away, or two for a long name; or else one with the same local name in another
 * namespace. Names that differ in their digits are different identifiers, not misspellings. NULL if
 * there is none. Free it with g_free(). */
char *suggest_near_iris(Query *query, const Dict *terms);
