/* Escapes the two kinds of XML attribute value that raptor would alter:
 *
 *     ex:p=" a  b&#10;"           It trims and collapses white space, which XML does not (3.3.3).
 *     xml:base="http://ex.org"    It adds a "/", and so misreads "" and "#a" (RFC 3986, 5.2.2).
 *
 * The escape sequences are made of Unicode noncharacters, and are removed from the parsed terms. */
#pragma once

#include "engine/rdf/xml_prescan.h"

/* The escaped value, or NULL if it needs no escapes. */
GString *escape_for_raptor(const XmlAttribute *attribute);

/* Appends text that comes from raptor, with its escapes decoded. */
void unescape_from_raptor(GString *out, Span text);

bool has_raptor_escapes(Span text);
