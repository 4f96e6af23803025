/* A prepared query: parsed once, and bound to the prefixes of a dataset for each run.
 *
 * It is immutable, so several threads may bind it at once. */
#pragma once

#include "engine/syntax/parse.h"

typedef struct PreparedQuery PreparedQuery;

/* parse_query(), except that any prefix may be used without a declaration. `base` may be NULL. */
PreparedQuery *prepared_query_new(const Source *source, Dialect dialect, const char *base,
                                  GError **error);
void prepared_query_free(PreparedQuery *prepared);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PreparedQuery, prepared_query_free)

/* The algebra, for a look at its operators. Its terms may hold placeholders (see deferred.h). */
Query *prepared_query_unbound(const PreparedQuery *prepared);

/* The algebra or the error that parse_query() gives with `prefixes`, which may be NULL. They are
 * ignored if the query leaves only the standard prefixes undeclared. The result belongs to the
 * caller, and must not outlive `prepared`. */
Query *prepared_query_bind(const PreparedQuery *prepared, const Prefixes *prefixes, GError **error);
