/* The library's notes on a request. Each goes to the log the first time that it occurs, and to the
 * client in a Rhopath-Note header, percent-encoded. The page shows those headers. */
#pragma once

#include <glib.h>

#define NOTE_HEADER "Rhopath-Note"

/* The notes that have been logged. It is thread-safe, and all zeros is an empty one. */
typedef struct {
    GMutex lock;
    GHashTable *logged;
} NoteLog;

void note_log_clear(NoteLog *log);

/* Logs a note unless it has been logged before. Clients choose parts of the text, so both its
 * length and the number of notes are bounded. */
void note_log_add(NoteLog *log, const char *text);

/* Appends a note to `header`, a comma-separated list, unless that would grow too long. */
void note_header_add(GString *header, const char *text);
