/* Exports the derived facts that are RDF triples, as the input of layer_new(). */
#pragma once

#include "rules/datalog/facts.h"

/* The result is from g_malloc() and is charged to the budget. NULL if there are no triples or the
 * budget fails. */
Triple *export_triples(const Facts *facts, const Dict *terms, size_t *count);
