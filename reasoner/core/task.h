/* The inside of a RhoTask. Every function accepts NULL for the task. */
#pragma once

#include "engine/base/budget.h"
#include "rhopath/rhopath.h"

Budget *task_budget(const RhoTask *task);

void task_say(RhoTask *task, RhoMessageKind kind, const char *format, ...) G_GNUC_PRINTF(3, 4);
