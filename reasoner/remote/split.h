/* Splits a query into a SELECT that is pushed down, and a residual query that runs here on its
 * rows. The residual holds all of those rows, as VALUES.
 *
 * Example: `SELECT ?x { P } ORDER BY ?y LIMIT 5`, where P binds ?x and ?y, sends `SELECT ?x ?y { P
 * }`, and leaves `SELECT ?x { VALUES (?x ?y) { ... } } ORDER BY ?y LIMIT 5`. */
#pragma once

#include "engine/algebra/query.h"
#include "reasoner/remote/table.h"

/* The top level's ORDER BY, as the place that points to it; or NULL. */
Op **split_find_order(Query *query);

/* Makes a CONSTRUCT query the SELECT of what its template needs, whose rows can be counted. */
void split_at_template(Query *query);

/* The residual of split_at_template(): fills the template from the rows of `select`. */
Query *split_fill_template(const Query *select, const ReplyTable *rows);

/* Whether it has an ORDER BY that needs nothing but the visible variables of its input. */
bool split_can_sort(Query *query);

/* Makes such a query the SELECT of the rows that it sorts. */
void split_at_order(Query *query);

/* The residual of split_at_order(): the modifiers of `original`, on the rows of `select`. */
Query *split_sort(const Query *original, const Query *select, const ReplyTable *rows);
