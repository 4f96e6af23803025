/* A store in one file, which is mapped in place of being parsed. docs/snapshots.md has the format.
 */
#pragma once

#include "engine/rdf/load.h"
#include "engine/store/layer.h"

/* It owns nothing. Wherever a layer is empty it may be NULL, and comes back so. */
typedef struct {
    const Dict *terms;        /* With its parents; it comes back as one. */
    const Prefixes *prefixes; /* May be NULL. */
    const Layer *schema;
    const Layer *default_layer;
    size_t n_named;
    const Id *names; /* Ascending. */
    const Layer *const *named;

    /* A closure, unless `rules` is NULL. */
    const char *rules;         /* Any text that identifies the rule set. */
    const Dict *closure_terms; /* `terms` or a descendant; it comes back as a child of `terms`. */
    const Layer *default_inferred;
    const Layer *const *named_inferred; /* `n_named` of them. */
} Store;

/* Writes beside `path` and renames, so that a failure at any point leaves the old file whole. */
bool snapshot_write(const char *path, const Store *contents, Budget *budget, GError **error);

/* Whether the path is a regular file that starts as a snapshot does, or is named *.rho. It reads
 * nothing from a pipe. */
bool snapshot_detect(const char *path);

typedef struct Snapshot Snapshot;

/* Maps the file and checks every byte of it, on all cores. */
Snapshot *snapshot_open(const char *path, Budget *budget, GError **error);
void snapshot_free(Snapshot *snapshot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Snapshot, snapshot_free)

/* Valid while the snapshot lives. To add terms, make a child of a dictionary. */
const Store *snapshot_contents(const Snapshot *snapshot);

/* For a snapshot that is one input of several: adds its graphs to `data` and its schema to
 * `schema`, as load_path() would, with blank nodes of its own. The two share their dictionary, and
 * may be the same. Of the options, `graph` and `merge_graphs` count. A closure is left out. */
bool snapshot_copy(const Store *contents, Quads *data, Quads *schema, const LoadOptions *options,
                   GError **error);
