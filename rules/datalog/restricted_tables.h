/* Lets body atoms read copies of their tables that lack some of the rules. */
#pragma once

#include "rules/datalog/program.h"

/* `tables` holds ProgramTables, and gains the restricted ones. `rules` points to all their rules,
 * which have their own table in their heads, and whose patterns are replaced. The facts of the
 * tables that were there stay the same. A restricted table serves one predicate: it has only the
 * rules that can derive that. */
void restrict_tables(Arena *arena, GArray *tables, const GPtrArray *rules);
