/* VALUES as Datalog: a table is stored by columns, as the axioms of hidden helper predicates, and
 * is read by one atom for each column. Rows with the same UNDEF cells share a branch.
 *
 * Example: `VALUES (?a ?b) { (:x 7) }` gives the axioms `1 A :x . 1 B 7` and the branch
 * `?row A ?a . ?row B ?b`. */
#pragma once

#include "rules/language/branch.h"

/* Appends the branches of an OP_VALUES, and adds its axioms unless `axioms` has them. `slots` has a
 * slot for each of its columns. */
void inline_data_split(SlotAllocator *allocator, const Op *values, const Var *slots, GArray *axioms,
                       GPtrArray *branches);

/* Whether a helper predicate, which may be NULL, is a column of such a table. */
bool inline_data_is_column(const char *helper);
