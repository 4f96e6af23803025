#include "reasoner/core/task.h"

RhoTask *task_new(double seconds, size_t max_bytes)
{
    RhoTask *task = g_new0(RhoTask, 1);
    task->budget = budget_new(seconds, max_bytes);
    return task;
}

void task_free(RhoTask *task)
{
    if (task)
        budget_free(task->budget);
    g_free(task);
}

RhoTask *task_or_unlimited(RhoTask *task, Arena *arena)
{
    return task ? task : ARENA_OWN(arena, task_new(0, 0), task_free);
}

Budget *task_budget(const RhoTask *task)
{
    return task ? task->budget : NULL;
}

void task_say(RhoTask *task, RhoMessageKind kind, const char *format, ...)
{
    if (!task || !task->listener)
        return;
    va_list args;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    task->listener(kind, text, task->listener_data);
}
