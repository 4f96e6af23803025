/* A store in one file, which has the same bytes as memory. docs/snapshots.md has the format. */
#pragma once

#include "engine/rdf/load.h"
#include "engine/store/store.h"

/* Writes beside `path` and renames, so that a failure at any point leaves the old file whole. */
bool snapshot_write(const char *path, const Store *store, Budget *budget, GError **error);

/* Whether the path is a regular file that starts as a snapshot does, or is named *.rho. It reads
 * nothing from a pipe. */
bool snapshot_detect(const char *path);

typedef struct Snapshot Snapshot;

/* Makes a private copy of the file and checks every byte of it, on all cores. What happens to the
 * file afterwards has no effect. */
Snapshot *snapshot_open(const char *path, Budget *budget, GError **error);
void snapshot_free(Snapshot *snapshot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Snapshot, snapshot_free)

/* What opening charged to the budget. Freeing does not release it. */
size_t snapshot_bytes(const Snapshot *snapshot);

/* Valid while the snapshot lives. Empty layers are NULL, `terms` has no parent, and `closure_terms`
 * is its child. To add terms, make a child of a dictionary. */
const Store *snapshot_contents(const Snapshot *snapshot);

/* For a snapshot that is one input of several: adds its graphs to `data` and its schema to
 * `schema`, as load_path() would, with blank nodes of its own. The two share their dictionary, and
 * may be the same. Of the options, `graph` and `merge_graphs` count. A closure is left out. */
bool snapshot_copy(const Store *store, Quads *data, Quads *schema, const LoadOptions *options,
                   GError **error);
