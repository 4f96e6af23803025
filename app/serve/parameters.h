/* The parameters of a request, from its URL and its body (SPARQL 1.1 Protocol, section 2.1). */
#pragma once

#include "app/serve/request.h"
#include "app/serve/values.h"

/* Fills `request->parameters`. A body that is a query becomes the parameter "query", and one that
 * is an update becomes "update". A parameter with an empty value
 * is left out. */
bool parameters_parse(HttpRequest *request, GError **error);

/* The next value of a parameter that may be repeated, or NULL. `position` starts at 0. */
const char *parameter_next(const HttpRequest *request, const char *name, size_t *position);

bool parameter_is_given(const HttpRequest *request, const char *name);

/* The value of a parameter that must be there, once. */
const char *parameter_require(const HttpRequest *request, const char *name, GError **error);

/* Reads a parameter that may be there, once. If it is not, `field` stays as it is. */
bool parameter_read(const HttpRequest *request, const char *name, ValueReader reader, void *field,
                    GError **error);
