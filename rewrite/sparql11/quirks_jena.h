/* Workarounds for Jena's join strategy, which can change a query's solutions.
 *
 * Jena, and so Fuseki, streams the rows on the left of a join into the operand on its right. Where
 * that starts with SELECT DISTINCT, it drops the left's repeated rows too. A plain SELECT around
 * the subquery means the same, and has it evaluated for each row apart. */
#pragma once

#include "engine/algebra/query.h"

/* Whether every two solutions of the user's pattern differ in a variable that both bind. Then no
 * join can make two of them the same. May say false where they do. */
bool jena_rows_stay_distinct(const Op *op);

/* Whether Jena may see a VALUES block in this operand of a join. It evaluates such a block first,
 * wherever it stands, and streams its rows into the others. */
bool jena_sees_values(const Op *op);

/* Moves the operands with VALUES to the front of the join. Only there does Jena check that the
 * others can take streamed rows, which a DISTINCT or a LIMIT may not. */
void jena_move_values_first(Op *join);

/* Puts a projection around each DISTINCT that rows streamed into `op` would meet. */
void jena_isolate_subqueries(Arena *arena, Op *op);
