/* The inside of a RhoLoader: reads files, texts and snapshots into one RhoData. */
#pragma once

#include "reasoner/core/data.h"

struct RhoLoader {
    RhoTask *task;
    RhoData *data; /* Under construction. */
    Quads *quads, *schema;
    Snapshot *held; /* A first input that is used as it is, unless another follows. */
    Imports *imports;
    size_t n_inputs;
    char *base, *graph_name;
    bool skip_bad_lines, union_default_graph;
    bool closed; /* It has failed or finished. */
};

RhoLoader *loader_new(RhoTask *task);
void loader_free(RhoLoader *loader);

/* Adds `text`, or if that is NULL the file `name`. */
bool loader_add(RhoLoader *loader, RhoInto into, const char *name, const Span *text,
                GError **error);

/* Builds the indexes. The result is the caller's. */
RhoData *loader_finish(RhoLoader *loader, GError **error);
