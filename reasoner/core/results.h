/* The inside of a RhoResults: batches of rows from some source, given out as rows or as bytes. */
#pragma once

#include "engine/base/json_writer.h"
#include "engine/exec/cursor.h"
#include "engine/results/graph_writer.h"
#include "engine/results/row_writer.h"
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

    /* Optional. Set both explain functions or neither. */
    char *(*explain_text)(const void *state);
    void (*explain_json)(const void *state, JsonWriter *json); /* Adds members to an open object. */
    char *(*suggest)(const void *state);
    /* Gives the task its notes on a result that has ended with no rows and no error. */
    void (*note_empty)(const void *note_state);
    const void *note_state;
} RowSource;

struct RhoResults {
    Arena *arena;
    RowSource source;
    uint64_t count;
    bool started, ended;
    GError *failure; /* Sticky, so that no later call reports a clean end. */

    Rows batch; /* For rho_results_next(). */
    size_t row;

    ResultFormat format; /* For rho_results_read(). */
    RowWriter *row_writer;
    GraphWriter *graph_writer;
    GString *bytes;
    size_t n_read; /* Of `bytes`. */
};

static inline bool results_is_graph(const RhoResults *results)
{
    return results->source.kind >= RESULTS_TRIPLES;
}

/* Takes `arena`, which owns what the source needs. */
RhoResults *results_new(Arena *arena, const RowSource *source);
void results_free(RhoResults *results);

/* Fails with the error that ended the results, if one did. */
bool results_check(const RhoResults *results, GError **error);

/* The next batch, for callers in the library that work with ids; no rows at the end. */
bool results_next_batch(RhoResults *results, Rows *rows, GError **error);

/* The same, for the results that the user reads: it adds the notes on an empty result. */
bool results_next_for_user(RhoResults *results, Rows *rows, GError **error);

/* As rho_results_explain(). */
char *results_explain(const RhoResults *results, bool as_json);
