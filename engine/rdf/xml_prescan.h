/* A pre-lexer for XML: finds tags and declarations before raptor parses them. It validates nothing.
 */
#pragma once

#include "engine/rdf/term.h"

typedef enum {
    MARKUP_START,
    MARKUP_END,
    MARKUP_EMPTY,  /* An empty-element tag: <a/>. */
    MARKUP_ENTITY, /* The declaration of an internal general entity. */
    MARKUP_EXTERNAL_ENTITY,
    MARKUP_PARAMETER_ENTITY,
    MARKUP_OTHER,
} XmlMarkupKind;

typedef struct {
    XmlMarkupKind kind;
    const char *begin, *end;
    Span language; /* The value of xml:lang; its `data` is NULL if there is none. */
} XmlMarkup;

/* Finds the next piece of markup from `at` on. False if there is none, or it is incomplete. */
bool xml_prescan_next(const char *at, const char *end, XmlMarkup *markup);

typedef struct {
    Span name, value; /* The value is as it is written, without its quotes. */
} XmlAttribute;

/* Steps through the attributes of a start tag, from an `attribute` that is all zero. */
bool xml_prescan_next_attribute(const XmlMarkup *tag, XmlAttribute *attribute);
