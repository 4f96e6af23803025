/* The inferred facts that are RDF, as triples for a layer. */
#pragma once

#include "rules/datalog/facts.h"

/* From g_malloc(), and counted against the budget; NULL if there are none or it fails. */
Triple *gather_triples(const Facts *facts, const Dict *terms, size_t *count);
