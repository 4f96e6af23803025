/* The clauses of owl-rl, which scripts/tabulate_rules.py writes at build time, since parsing the
 * set takes longer than many queries.
 *
 * They have no filters, and only `rule`, `atoms` and `head` are set. Left out are the rules that
 * find contradictions or only serve those, those that compare a cardinality by value, and those
 * for datatypes. */
#pragma once

#include "rules/language/clause.h"

extern const Clause owl_clauses[];
extern const size_t n_owl_clauses;
