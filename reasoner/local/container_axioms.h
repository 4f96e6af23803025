/* Refuses queries about an rdf:_n that the graph lacks.
 *
 * RDFS has axioms for all of rdf:_1, rdf:_2 and so on, and a closure holds only those for the terms
 * of its graph. No variable may be bound to one of the others (SPARQL 1.1 Entailment Regimes,
 * condition C2), and their triples all have them as subject. So the closure is the complete answer
 * unless a query starts from such a term.
 *
 * The checks fail with RHO_ERROR_UNSUPPORTED, and only under rules that have these axioms. */
#pragma once

#include "reasoner/core/reasoner.h"

/* Fails if some graph of `graphs` lacks `subject`, and it is an rdf:_n. */
bool container_axioms_check_subject(const RhoRules *rules, const Graphs *graphs,
                                    const char *subject, GError **error);

/* The same for each subject of a triple pattern, end of a path and described resource. */
bool container_axioms_check_query(const RhoRules *rules, const Graphs *graphs, Query *query,
                                  GError **error);

/* Whether that check could fail for a triple or path pattern, on some graph. */
bool container_axioms_may_lack(const RhoRules *rules, const Op *pattern);
