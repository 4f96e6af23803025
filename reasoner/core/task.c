#include "reasoner/core/task.h"

enum {
    MAX_RECENT_NOTES = 256
};

RhoTask *task_new(double seconds, size_t max_bytes)
{
    RhoTask *task = g_new0(RhoTask, 1);
    task->budget = budget_new(seconds, max_bytes);
    return task;
}

void task_free(RhoTask *task)
{
    if (!task)
        return;
    budget_free(task->budget);
    g_clear_pointer(&task->recent_notes, g_hash_table_unref);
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

static char *printable_line(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *line = g_string_new(NULL);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        g_string_append_unichar(line, g_unichar_iscntrl(c) ? ' ' : c);
    }
    return g_strchomp(g_string_free(line, FALSE));
}

void task_note(RhoTask *task, unsigned remedies, const char *format, ...)
{
    if (!task_wants_notes(task))
        return;
    va_list args;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    if (!task->recent_notes)
        task->recent_notes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    if (g_hash_table_size(task->recent_notes) == MAX_RECENT_NOTES)
        g_hash_table_remove_all(task->recent_notes);
    char *line = printable_line(text);
    if (g_hash_table_add(task->recent_notes, line))
        task->note_listener(line, remedies, task->note_listener_data);
}
