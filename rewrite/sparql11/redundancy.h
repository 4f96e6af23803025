/* Semantic query optimisation: whether the triple patterns of a query imply a class membership.
 *
 * They do if the class includes an end of one of their properties, or if there is a homomorphism
 * from one of its clauses to them. The search backtracks over the atoms of a clause, and gives up
 * after a fixed number of steps. Patterns of rdf:type are no premises, so no two can imply each
 * other away.
 *
 * Example: under `Student(x) <- Person(x), takes(x, y), Course(y)`, `:advisor rdfs:domain :Person`
 * and `:teaches rdfs:range :Course`, the patterns `?s :advisor ?t ; :takes ?c . ?t :teaches ?c`
 * imply that ?s is a Student. */
#pragma once

#include "rewrite/sparql11/branches.h"

/* For a unary definition. The member may be a literal. */
bool conjunction_implies(SchemaView *view, PatternList given, const Definition *class,
                         VarOrTerm member);
