/* Late binding of prefixes: a query may use prefixes that only the data declares.
 *
 * The parser writes a placeholder where the namespace of such a prefix belongs: the prefix's
 * number between two bytes 0xFF, which UTF-8 text cannot hold. deferred_resolve() substitutes the
 * namespaces in a copy of the algebra, in time linear in its size.
 *
 * Example, with # for that byte: `"1"^^ex:t` is parsed as `"1"^^<#0#t>`, which becomes
 * `"1"^^<http://example.org/t>`, or plain `"1"` if the IRI turns out to be xsd:string. */
#pragma once

#include "engine/algebra/query.h"

typedef struct {
    Prefixes *placeholders; /* From each prefix to its placeholder, in the order of first use. */
    size_t n_uses;          /* Of all the placeholders together. */
    size_t n_term_bytes;    /* Of the query's terms, before substitution. */
} DeferredPrefixes;

/* Notes one use of a prefix, and returns what stands for its namespace. */
const char *deferred_placeholder(DeferredPrefixes *deferred, const char *name);

/* A query_copy() with no placeholder left. `namespaces` has the same prefixes as the query's
 * `placeholders`, in the same order. */
Query *deferred_resolve(const Query *query, const Prefixes *namespaces);

/* Appends a regular expression that matches the text of `iri`, and keeps any placeholder whole. */
void append_iri_as_regex(GString *out, Span iri);
