#include "app/serve/notes.h"

#include "app/serve/log.h"

#include <string.h>

enum {
    MAX_LOGGED = 1000,
    MAX_NOTE_CHARACTERS = 600,
    MAX_HEADER_BYTES = 2048, /* By default nginx refuses a reply with over 4 KiB of headers. */
};

static char *shortened(const char *text)
{
    if (g_utf8_strlen(text, -1) <= MAX_NOTE_CHARACTERS)
        return g_strdup(text);
    g_autofree char *start = g_utf8_substring(text, 0, MAX_NOTE_CHARACTERS);
    return g_strconcat(start, "...", NULL);
}

void note_log_clear(NoteLog *log)
{
    g_clear_pointer(&log->logged, g_hash_table_unref);
}

void note_log_add(NoteLog *log, const char *text)
{
    g_autofree char *line = shortened(text);
    g_mutex_lock(&log->lock);
    if (!log->logged)
        log->logged = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    guint n_before = g_hash_table_size(log->logged);
    gboolean added = n_before < MAX_LOGGED && g_hash_table_add(log->logged, g_strdup(line));
    g_mutex_unlock(&log->lock);
    if (added)
        log_line("note: %s", line);
    if (added && n_before + 1 == MAX_LOGGED)
        log_line("%d different notes have been logged, and no more will be", MAX_LOGGED);
}

void note_header_add(GString *header, const char *text)
{
    g_autofree char *line = shortened(text);
    g_autofree char *encoded = g_uri_escape_string(line, " !#$&'()*+/:;<=>?@[]^", FALSE);
    if (header->len + strlen(encoded) <= MAX_HEADER_BYTES)
        g_string_append_printf(header, "%s%s", header->len ? ", " : "", encoded);
}
