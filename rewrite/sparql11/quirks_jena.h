/* Keeps the operands of a join from reaching into each other.
 *
 * Jena, and so Fuseki, streams the rows on the left of a join into the operand on its right. Where
 * that starts with SELECT DISTINCT, it drops the left's repeated rows too. A plain SELECT around
 * the subquery means the same, and has it evaluated for each row apart. */
#pragma once

#include "engine/algebra/query.h"

/* Whether every two solutions of the user's pattern differ in a variable that both bind. Then no
 * join can make two of them the same. May say false where they do. */
bool shield_is_needless_after(const Op *op);

/* Whether Jena may see a VALUES block in this operand of a join. It evaluates such a block first,
 * wherever it stands, and streams its rows into the others. */
bool shield_has_table(const Op *op);

/* Jena does so without checking that the others can take those rows, which a DISTINCT or a LIMIT
 * may not. It does check for a block that is written first, so this moves the blocks there. */
void shield_from_tables(Op *join);

/* Puts a projection around each DISTINCT that rows streamed into `op` would meet. */
void shield_subqueries(Arena *arena, Op *op);
