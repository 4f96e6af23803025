/* A rewriting that stands alone: a query in the path algebra that needs nothing but the graph. */
#pragma once

#include "rewrite/virtual_closure.h"

/* Changes `query` so that, on the closure's graph as it was given, it has the solutions that it had
 * on the closure. The paths live as long as the closure.
 *
 * It fails with RHO_ERROR_UNSUPPORTED, and names a rule, if a definition runs on demand; if the
 * query needs triples that the closure lays over the graph; and if printable_check() does. */
bool rewrite_standalone(Query *query, VirtualClosure *closure, Budget *budget, GError **error);

/* The same with no schema at hand. The result is exact
 * on each graph in which the terms of `vocabulary`, a list that ends with NULL, occur only as
 * predicates. Rules whose paths would depend on the schema are refused. The CONSTRUCT queries in
 * FROM are rewritten too.
 *
 * Under rhodf this is the translation of Pérez, Arenas and Gutierrez, "nSPARQL: A navigational
 * language for RDF". */
bool rewrite_schema_free(Query *query, const SplitProgram *split, const Dict *terms,
                         const char *const *vocabulary, Budget *budget, GError **error);
