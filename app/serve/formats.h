/* Content negotiation: the formats that the server offers, and the choice of one. */
#pragma once

#include "app/serve/request.h"

typedef struct {
    RhoFormat format;
    const char *name; /* For the parameter "format". */
    const char *type;
    const char *iri; /* Its name in a service description, or NULL for another type's alias. */
} MediaFormat;

/* In the server's order of preference. NULL after the last. */
const MediaFormat *formats_at(size_t index);

/* The format for rows or for a graph that the parameter "format" or else the Accept header asks
 * for. With neither it is JSON or Turtle. */
const MediaFormat *formats_choose(const HttpRequest *request, bool graph, GError **error);
