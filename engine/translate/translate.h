/* Translation between dialects, from algebra to algebra. */
#pragma once

#include "engine/translate/dialect.h"

enum {
    TRANSLATE_MAX_PATTERNS = 100000 /* Past this, translate_to_sparql() gives RHO_ERROR_LIMIT. */
};

/* Rewrites the query in place so that it has the same solutions and only paths of `target`; see
 * unfold.h. The queries in its FROM clauses are not changed. What the target cannot express is
 * RHO_ERROR_UNSUPPORTED, and leaves the query fit only to be freed. */
bool translate_query(Query *query, const PathLanguage *target, PatternPrinter *print,
                     GError **error);

/* translate_query() for SPARQL, with the result in the normal form that the parser gives to
 * SPARQL: no `/` or `|` outside a repetition, no join in a join, and no union in a union.
 *
 * Example: nSPARQL's `?x next::p/next::q+ ?y` becomes
 * `{ SELECT DISTINCT ?x ?y { ?x p ?node . ?node q+ ?y } }`. */
bool translate_to_sparql(Query *query, PatternPrinter *print, GError **error);
