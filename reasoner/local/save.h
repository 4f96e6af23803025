/* Writes a reasoner's data as a snapshot, with its closure under that strategy. */
#pragma once

#include "reasoner/core/reasoner.h"

bool local_save(const RhoReasoner *reasoner, const char *path, RhoTask *task, GError **error);
