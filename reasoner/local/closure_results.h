/* The closure of every graph, as results. */
#pragma once

#include "reasoner/core/reasoner.h"

/* `omit` has RhoOmit bits. */
RhoResults *closure_results_new(const RhoReasoner *reasoner, RhoTriples triples, unsigned omit,
                                RhoTask *task, GError **error);
