/* The guard of the entry points that need loaded data. */
#pragma once

#include "reasoner/core/reasoner.h"

/* Fails if the reasoner is over a store, which cannot give `what`. */
static inline bool reasoner_check_local(const RhoReasoner *reasoner, const char *what,
                                        GError **error)
{
    return !reasoner->remote || error_set(error, RHO_ERROR_UNSUPPORTED,
                                          "%s needs loaded data, not a remote store", what);
}
