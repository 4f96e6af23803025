/* Stratification of the dependency graph (dependencies.h). The stratum of a node is the greatest
 * number of negative edges on a path to it, which exists unless a cycle has one. It takes one
 * breadth-first search for each node that a negative edge leads to.
 *
 * Example: if :Plain is what is not :Red, and :Odd what is not :Plain, then :Plain is in stratum 0
 * and :Odd in stratum 1. With `:Odd rdfs:subClassOf :Red` there is a cycle. */
#pragma once

#include "rules/datalog/dependencies.h"

typedef struct Strata Strata;

/* NULL if the budget fails. A cycle through a negative edge fails it, with an error that lists the
 * cycle's rules and its classes or properties. */
Strata *strata_new(const ClosurePlan *plan, const MonotoneFacts *facts);
void strata_free(Strata *strata);

/* The stratum of a conclusion of a rule that is not monotone. What the rule's steps have yet to
 * compute is NO_ID. */
uint32_t strata_of(const Strata *strata, uint32_t table, Triple fact);
