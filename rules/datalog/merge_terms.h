/* The step between two rounds of a fixpoint over representatives that merges equal terms. */
#pragma once

#include "rules/datalog/fixpoint.h"
#include "rules/datalog/term_classes.h"

/* Where a fixpoint keeps the equations, and the tables COPY and ALIAS. */
typedef struct {
    Id predicate;
    uint32_t equations, copies, aliases;
} MergeTables;

/* Merges the classes that the facts of `version` equate. The new facts of COPY and ALIAS join the
 * delta of the next round. */
void merge_terms_in(Fixpoint *fixpoint, MergeTables tables, FactVersion version,
                    TermClasses *classes);

/* The same for the delta of a quotient plan's own fixpoint. Does nothing if `classes` is NULL. */
void merge_terms(Fixpoint *fixpoint, const ClosurePlan *plan, TermClasses *classes);
