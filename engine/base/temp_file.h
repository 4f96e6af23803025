/* A temporary file that has no name (O_TMPFILE), so that it vanishes however the process ends.
 * Where the file system has no such files, it is named STEM.tmp-XXXXXXXX until it is cleared.
 * Functions that fail set errno. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <sys/types.h>

/* Starts as all zero. */
typedef struct {
    int descriptor; /* Open for reading and writing. */
    char *name;     /* Reserved for the file. NULL if there is no file. */
    bool linked;    /* Whether the file has that name. */
} TempFile;

/* Creates the file in the folder of the path `stem`. */
bool temp_file_open(TempFile *file, const char *stem, mode_t mode);

/* Replaces `target`, in the same file system, atomically. */
bool temp_file_rename(TempFile *file, const char *target);

/* Removes the name now, if the file has one. It stays open. */
void temp_file_unlink(TempFile *file);

/* Closes the file, and removes it unless it was renamed. */
void temp_file_clear(TempFile *file);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TempFile, temp_file_clear)
