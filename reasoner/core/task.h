/* The inside of a RhoTask. Every function accepts NULL for the task. */
#pragma once

#include "engine/base/arena.h"
#include "engine/base/budget.h"
#include "rhopath/rhopath.h"

struct RhoTask {
    Budget *budget;
    RhoMessageFunc listener;
    void *listener_data;
};

RhoTask *task_new(double seconds, size_t max_bytes);
void task_free(RhoTask *task);

/* `task`, or if that is NULL a task with no limits, which belongs to `arena`. */
RhoTask *task_or_unlimited(RhoTask *task, Arena *arena);

Budget *task_budget(const RhoTask *task);

void task_say(RhoTask *task, RhoMessageKind kind, const char *format, ...) G_GNUC_PRINTF(3, 4);
