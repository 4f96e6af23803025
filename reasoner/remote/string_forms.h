/* Pushdown of strings that are one term here and several in a store: "x" and "x"^^xsd:string in
 * Virtuoso, and "x"@en-GB and "x"@en-gb in a store that keeps the case of language tags.
 *
 * A pattern with such a constant is sent as the union of both forms, under DISTINCT. Each step is
 * linear in the query's size times its depth.
 *
 * Example: Virtuoso gets `?x :name "Ann"` as
 *
 *     SELECT DISTINCT ?x { { ?x :name "Ann" } UNION { ?x :name "Ann"^^xsd:string } } */
#pragma once

#include "engine/algebra/query.h"

/* Whether a pattern, VALUES or BIND has a string without a language, whose forms depend on the
 * store. */
bool string_forms_depend_on_store(Query *query);

/* Before lowering: adds the DISTINCTs. Returns why the query cannot be pushed down, or NULL.
 * `splits_strings` is for a store that lacks CAPABILITY_ONE_STRING_FORM. */
const char *string_forms_prepare(Query *query, bool splits_strings);

/* After lowering: adds the unions. */
void string_forms_expand(Query *query, bool splits_strings);
