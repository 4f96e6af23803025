/* A query rewritten into a path dialect, as text. */
#pragma once

#include "reasoner/core/reasoner.h"

/* With data, the text is made for the schemas of its graphs, and is refused if those that the query
 * reads need different texts. Without, it walks the hierarchy itself. `query` is changed. */
char *local_rewrite_to_paths(const RhoReasoner *reasoner, Query *query, Dialect to, RhoTask *task,
                             GError **error);
