/* The container format of a snapshot: a header, a body, and a checksum for each block of the body.
 */
#pragma once

#include "engine/base/private_copy.h"
#include "engine/rdf/term.h"

#include <stdint.h>

#define SNAPSHOT_FILE_MAGIC "\x89RHO\r\n\x1A\n"

enum {
    SNAPSHOT_FILE_VERSION = 1,
    SNAPSHOT_FILE_ALIGNMENT = 8, /* Of the body, and of each item in it. */
};

/* Writing. The first failure is kept, for snapshot_file_commit(). */
typedef struct SnapshotFileWriter SnapshotFileWriter;

SnapshotFileWriter *snapshot_file_create(const char *path, Budget *budget, GError **error);
void snapshot_file_append(SnapshotFileWriter *writer, const void *data, size_t length);
void snapshot_file_align(SnapshotFileWriter *writer);

/* Renames the file into place. Freeing the writer without this leaves no trace. */
bool snapshot_file_commit(SnapshotFileWriter *writer, GError **error);
void snapshot_file_writer_free(SnapshotFileWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SnapshotFileWriter, snapshot_file_writer_free)

/* Copies a file and checks the copy. `body` lies in the result. */
PrivateCopy *snapshot_file_open(const char *path, Span *body, Budget *budget, GError **error);

bool snapshot_file_report_damage(const char *path, const char *what, GError **error);
