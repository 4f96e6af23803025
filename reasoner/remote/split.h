/* Queries that are split in two: a SELECT for the store, and a rest that runs here on its rows. */
#pragma once

#include "engine/algebra/query.h"
#include "reasoner/remote/table.h"

/* The top level's ORDER BY, as the place that points to it; or NULL. */
Op **split_find_order(Query *query);

/* Makes a CONSTRUCT query the SELECT of what its template needs, whose rows can be counted. */
void split_at_template(Query *query);

/* The rest of that, on the rows of `select`. */
Query *split_fill_template(const Query *select, const ReplyTable *rows);

/* Whether it has an ORDER BY that needs nothing but the visible variables of its input. */
bool split_can_sort(Query *query);

/* Makes such a query the SELECT of the rows that it sorts. */
void split_at_order(Query *query);

/* The rest of `original`, on the rows of `select`. */
Query *split_sort(const Query *original, const Query *select, const ReplyTable *rows);
