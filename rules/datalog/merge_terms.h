/* The step between two rounds of a quotient plan's fixpoint that merges equal terms. */
#pragma once

#include "rules/datalog/fixpoint.h"
#include "rules/datalog/term_classes.h"

/* Merges the classes that the delta equates. The new facts of COPY and ALIAS join the delta of the
 * next round. Does nothing if `classes` is NULL. */
void merge_terms(Fixpoint *fixpoint, const ClosurePlan *plan, TermClasses *classes);
