#include "reasoner/core/task.h"

struct RhoTask {
    Budget *budget;
    RhoMessageFunc listener;
    void *listener_data;
};

RhoTask *rho_task_new(double seconds, size_t max_bytes)
{
    RhoTask *task = g_new0(RhoTask, 1);
    task->budget = budget_new(seconds, max_bytes);
    return task;
}

void rho_task_free(RhoTask *task)
{
    if (task)
        budget_free(task->budget);
    g_free(task);
}

void rho_task_set_message_func(RhoTask *task, RhoMessageFunc func, void *user_data)
{
    task->listener = func;
    task->listener_data = user_data;
}

void rho_task_cancel(RhoTask *task)
{
    budget_cancel(task_budget(task));
}

size_t rho_task_peak_memory(const RhoTask *task)
{
    return budget_peak(task_budget(task));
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
