/* The closure of every graph, as results. */
#pragma once

#include "reasoner/core/reasoner.h"

RhoResults *closure_results_new(const RhoReasoner *reasoner, RhoTriples triples, RhoTask *task,
                                GError **error);
