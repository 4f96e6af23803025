/* Standard error: warnings, notes, progress and statistics. */
#pragma once

#include <rhopath/rhopath.h>

typedef struct {
    bool stats;
    bool terminal;
    bool progress_shown;
    size_t max_bytes;
    gint64 started, step_started, next_progress;
} Console;

void console_start(Console *console, bool stats, size_t max_bytes);

/* A RhoMessageFunc. Progress shows only on a terminal, and after the first second. */
void console_message(RhoMessageKind kind, const char *text, void *console);

/* A RhoNoteFunc. */
void console_note(const char *text, unsigned remedies, void *console);

/* Erases the progress line. Call it before anything else goes to the terminal. */
void console_clear(Console *console);

/* Writes on a line that is clear of progress. */
void console_print(Console *console, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Ends a step of the work. With --stats it prints the step's time and outcome. */
void console_step(Console *console, const char *name, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* With --stats, prints the total time and the peak memory. */
void console_finish(Console *console);
