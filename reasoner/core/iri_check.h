/* Validates the IRIs that callers give. */
#pragma once

#include "engine/base/error.h"

/* Fails with RHO_ERROR_USAGE unless `iri` is NULL or an absolute IRI. */
bool check_iri(const char *iri, GError **error);
