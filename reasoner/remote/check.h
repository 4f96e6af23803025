/* The check of a store: fetches the triples of all its graphs, and checks them here. */
#pragma once

#include "reasoner/remote/remote.h"
#include "rhopath/check.h"

/* As rho_reasoner_check(), with a task. */
RhoCheck *remote_check(Remote *remote, size_t limit, bool proofs, RhoTask *task, GError **error);
