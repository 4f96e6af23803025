/* The names of the public enumerations, and IRIs that callers give. */
#pragma once

#include "rhopath/rhopath.h"

const char *strategy_name(RhoStrategy strategy);

/* Fails with RHO_ERROR_USAGE unless `iri` is NULL or an absolute IRI. */
bool check_iri(const char *iri, GError **error);
