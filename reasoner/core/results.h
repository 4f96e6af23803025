/* The inside of a RhoResults: batches of rows from some source, given out as rows or as bytes. */
#pragma once

#include "engine/exec/cursor.h"
#include "rhopath/rhopath.h"

typedef enum {
    RESULTS_ROWS,
    RESULTS_BOOLEAN,
    RESULTS_TRIPLES,
    RESULTS_QUADS,         /* A fourth column has the graph, which is one for each batch. */
    RESULTS_DEFAULT_QUADS, /* The same, where that is always the default graph. */
} ResultsKind;

typedef struct {
    ResultsKind kind;
    size_t n_names; /* Of the columns of RESULTS_ROWS. */
    const char *const *names;
    const Dict *terms;
    const Prefixes *prefixes;

    void *state;
    bool (*next)(void *state, Rows *rows, GError **error); /* As cursor_next(). */
    char *(*explain)(const void *state, bool json);        /* These two may be NULL. */
    char *(*suggest)(const void *state);
} RowSource;

/* Takes `arena`, which owns what the source needs. */
RhoResults *results_new(Arena *arena, const RowSource *source);

/* The next batch, for callers in the library that work with ids; no rows at the end. */
bool results_next_batch(RhoResults *results, Rows *rows, GError **error);
const RowSource *results_source(const RhoResults *results);
