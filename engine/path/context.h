/* What the paths of one pattern share while they run on one graph. */
#pragma once

#include "engine/algebra/query.h"
#include "engine/base/idset.h"
#include "engine/store/graph.h"

typedef struct {
    Dict *terms; /* The query's own dictionary, which takes the pattern's constants. */
    Budget *budget;
    /* Decides a TEST_PATTERN: keeps those of `terms` that pass, in order, and returns how many. */
    size_t (*keep_matching)(void *data, const Test *test, const Graph *graph, Id *terms,
                            size_t count);
    /* For a TEST_PATTERN with a tally: appends a row for each solution that binds the test's
     * variable. A row is that term, then the value of each total's expression, or NO_ID. */
    void (*list_solutions)(void *data, const Test *test, const Graph *graph, IdVec *rows);
    void *data;
    const Query *query; /* For the condition of a tally. */
} MatchContext;

/* Work is counted in ids read from an array; a look-up in an index is worth this many. */
enum {
    LOOKUP_WORK = 16
};

typedef struct {
    const MatchContext *context;
    const Graph *graph;
    Budget *budget;
    Arena *arena;        /* Owns all that is compiled for the graph. */
    GHashTable *filters; /* From a Test to its Filter. */
    IdVec absent_terms;  /* The constants that the graph lacks. */
    size_t work;
    size_t next_poll;
    bool stopped; /* The budget has failed, and any result may be partial. */
} PathContext;

PathContext *path_context_new(const MatchContext *context, const Graph *graph);
void path_context_free(PathContext *scope);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PathContext, path_context_free)

Id path_context_constant(PathContext *scope, const char *term);

/* Empty, and freed with the scope. */
IdSet *path_context_new_set(PathContext *scope);
IdVec *path_context_new_vec(PathContext *scope);

/* Freezes `ids` for the life of the scope. Unless `name` is NULL it also offers the set to the
 * graph's cache, if it is whole and means the same to every query. */
const FrozenSet *path_context_freeze(PathContext *scope, const Id *ids, size_t count,
                                     const char *name);

/* The cached set of this name, or NULL, as it is for a NULL name. */
const FrozenSet *path_context_recall(PathContext *scope, const char *name);

/* For path_context_spend(). */
void path_context_poll(PathContext *scope);

/* Counts work, and says whether to go on. */
static inline bool path_context_spend(PathContext *scope, size_t work)
{
    scope->work += work;
    if (scope->work >= scope->next_poll)
        path_context_poll(scope);
    return !scope->stopped;
}
