/* Writes a reasoner's data as a snapshot, with the closure if its strategy stores one. */
#pragma once

#include "reasoner/core/reasoner.h"

bool local_save(const RhoReasoner *reasoner, const char *path, RhoTask *task, GError **error);
