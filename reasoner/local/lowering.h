/* Lowers a query to standard SPARQL, specialised to the schema of loaded data. */
#pragma once

#include "reasoner/core/reasoner.h"

/* rewrite_to_sparql() on `query`, in place. Beyond a schema, the reasoner's data stands for what
 * the store holds. */
bool local_lower(const RhoReasoner *reasoner, Query *query, RhoTask *task, GError **error);

/* The text of a lowered query, under a comment on what it assumes about equality. */
char *print_lowered(const RhoReasoner *reasoner, const Query *query, GError **error);
