#include "reasoner/core/task.h"

RhoTask *rho_task_new(double seconds, size_t max_bytes)
{
    return task_new(seconds, max_bytes);
}

void rho_task_free(RhoTask *task)
{
    task_free(task);
}

void rho_task_set_message_func(RhoTask *task, RhoMessageFunc func, void *user_data)
{
    task->listener = func;
    task->listener_data = user_data;
}

void rho_task_set_note_func(RhoTask *task, RhoNoteFunc func, void *user_data)
{
    task->note_listener = func;
    task->note_listener_data = user_data;
}

void rho_task_cancel(RhoTask *task)
{
    budget_cancel(task_budget(task));
}

size_t rho_task_peak_memory(const RhoTask *task)
{
    return budget_peak(task_budget(task));
}
