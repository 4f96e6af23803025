/* Splits a CONSTRUCT query into a SELECT that is pushed down, and a template that is filled here
 * from its rows.
 *
 * Example: `CONSTRUCT { ?x :q ?y } { P }` sends `SELECT DISTINCT ?x ?y { P }`, and leaves
 * `CONSTRUCT { ?x :q ?y } { VALUES (?x ?y) { ... } }`. */
#pragma once

#include "engine/algebra/query.h"
#include "reasoner/remote/table.h"

/* The top level's ORDER BY, as the place that points to it; or NULL. */
Op **split_find_order(Query *query);

/* Makes a CONSTRUCT query the SELECT of what its template needs, whose rows can be counted. */
void split_at_template(Query *query);

/* The residual of split_at_template(): fills the template from the rows of `select`. */
Query *split_fill_template(const Query *select, const ReplyTable *rows);
