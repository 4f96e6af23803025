/* Lowers a query to standard SPARQL, specialised to the store's schemas. */
#pragma once

#include "reasoner/remote/remote.h"

/* rewrite_to_sparql() on `query`, in place. It fetches the schemas that are not cached. */
bool remote_lower(Remote *remote, Query *query, bool reasoning, RhoTask *task, GError **error);
