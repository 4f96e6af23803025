/* RDF terms as text.
 *
 * Everywhere in the library a term is its canonical N-Triples text, so two terms are the same if
 * and only if their texts are, and writing one is a copy:
 *
 *     <http://example.org/a>    _:b1    "text"    "text"@en-GB    "1"^^<http://...#integer>
 *
 * A literal escapes \b \t \n \f \r \" and \\ as shown, the other control characters and DEL as
 * \u00XX, and nothing else: the text holds no NUL. xsd:string is left out. A language tag has the
 * letter case of RFC 5646, section 2.1.1. An IRI has no escapes, and none of the characters that
 * the IRIREF production forbids.
 *
 * A store's reply may bring three more forms, which no file or query does:
 *
 *     "text"@ar--rtl         a string with a base direction (RDF 1.2)
 *     <<( <s> <p> "o" )>>    a triple term (RDF 1.2)
 *     <http://a/b\u0020c>    an IRI with a forbidden character, which is escaped as \u00XX */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef struct {
    const char *data;
    size_t length;
} Span;

static inline Span span_of(const char *text)
{
    return (Span){text, strlen(text)};
}

static inline bool span_equal(Span a, Span b)
{
    return a.length == b.length && (!a.length || memcmp(a.data, b.data, a.length) == 0);
}

static inline bool span_has_prefix(Span text, const char *prefix)
{
    return text.length >= strlen(prefix) && memcmp(text.data, prefix, strlen(prefix)) == 0;
}

/* g_string_append_len(), without a call where the text fits. `text` must not lie in `out`. */
static inline void span_append(GString *out, Span text)
{
    if (G_UNLIKELY(out->len + text.length >= out->allocated_len)) {
        g_string_append_len(out, text.data, (gssize)text.length);
    } else if (text.length) {
        memcpy(out->str + out->len, text.data, text.length);
        out->len += text.length;
        out->str[out->len] = '\0';
    }
}

/* Bits, so that a set of kinds is a mask. */
typedef enum {
    TERM_IRI = 1,
    TERM_BLANK = 2,
    TERM_LITERAL = 4, /* Or a triple term, which likewise can only be an object. */
} TermKind;

static inline bool term_is_triple(const char *term)
{
    return term[0] == '<' && term[1] == '<';
}

static inline TermKind term_kind(const char *term)
{
    if (term[0] == '<')
        return term_is_triple(term) ? TERM_LITERAL : TERM_IRI;
    return term[0] == '_' ? TERM_BLANK : TERM_LITERAL;
}

/* The datatype of a triple term, for code that takes it for a literal. */
#define TRIPLE_TERM_DATATYPE "urn:x-rhopath:triple-term"

/* Views into a term's text, with its escapes. */
typedef struct {
    TermKind kind;
    Span value;    /* The IRI, the label, the lexical form, or the whole of a triple term. */
    Span language; /* With the base direction, as in ar--rtl. Empty if there is none. */
    Span datatype; /* The IRI; empty for a string, with or without a language. */
} TermParts;

TermParts term_split(Span term);

/* The subject, predicate and object of a triple term. They do not end in NUL. */
void term_split_triple(Span term, Span parts[3]);

/* Whether it is a blank node, or a triple term with one at any depth. No query can name those. */
bool term_has_blank(Span term);

/* The two halves of a TermParts' `language`. The direction is "ltr", "rtl" or empty. */
Span term_language_tag(Span language);
Span term_direction(Span language);

/* Appends an IRI or a lexical form without its escapes. The result may hold NUL. */
void term_append_unescaped(GString *out, Span value);

/* `iri` must be free of forbidden characters, or have been through iri_append_escaped(). */
void term_append_iri(GString *out, Span iri);

/* `lexical` is plain UTF-8 and `datatype` an IRI without brackets; the last two may be empty. */
void term_append_literal(GString *out, Span lexical, Span language, Span datatype);
