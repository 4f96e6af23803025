/* The inside of a RhoTask. Every function accepts NULL for the task. */
#pragma once

#include "engine/base/arena.h"
#include "engine/base/budget.h"
#include "rhopath/remedy.h"
#include "rhopath/rhopath.h"

struct RhoTask {
    Budget *budget;
    RhoMessageFunc listener;
    void *listener_data;
    RhoNoteFunc note_listener;
    void *note_listener_data;
    GHashTable *recent_notes;    /* A set of texts; NULL before the first note. */
    struct RequestLog *requests; /* Where requests to a store are recorded, or NULL. */
    uint64_t max_inferred; /* The most triples that its closures may hold, or 0 for any number. */
    uint64_t n_inferred;   /* Those of the closures that it has finished, if it has that limit. */
};

RhoTask *task_new(double seconds, size_t max_bytes);
void task_free(RhoTask *task);

/* `task`, or if that is NULL a task with no limits, which belongs to `arena`. */
RhoTask *task_or_unlimited(RhoTask *task, Arena *arena);

Budget *task_budget(const RhoTask *task);

void task_say(RhoTask *task, RhoMessageKind kind, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Reports a note (see RhoNoteFunc), unless it repeats a recent one. The text is made one printable
 * line. It names no option of the command: app/cli/advice.c adds those for the RhoRemedy bits in
 * `remedies`. A note that depends on an empty result comes from RowSource.note_empty. */
void task_note(RhoTask *task, unsigned remedies, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Whether anything hears notes. Test it before work that only a note needs. */
static inline bool task_wants_notes(const RhoTask *task)
{
    return task && task->note_listener;
}
