/* The evaluation state of one pattern on one graph: memory, compiled tests and the work counter. */
#pragma once

#include "engine/path/rewriter.h"

/* What the executor provides to all the patterns of a query. */
typedef struct {
    Dict *terms; /* The query's own dictionary, which takes the pattern's constants. */
    Budget *budget;
    /* Decides a TEST_PATTERN: keeps those of `terms` that pass, in order, and returns how many. */
    size_t (*keep_matching)(void *data, const Test *test, const Graph *graph, Id *terms,
                            size_t count);
    /* For a TEST_PATTERN with aggregates: appends a row for each solution that binds the test's
     * variable. A row is that term, then the value of each aggregate's expression, or NO_ID. */
    void (*list_solutions)(void *data, const Test *test, const Graph *graph, IdVec *rows);
    void *data;
    const Query *query;              /* For the conditions on path aggregates. */
    const PatternRewriter *rewriter; /* Or NULL. */
} MatchContext;

/* Work is counted in ids read from an array; a look-up in an index is worth this many. */
enum {
    LOOKUP_WORK = 16
};

typedef struct {
    const MatchContext *context;
    Dict *terms; /* That of `context`. */
    const Graph *graph;
    Budget *budget;
    Arena *arena;        /* Owns all that is compiled for the graph. */
    GHashTable *filters; /* From a Test to its TermFilter. */
    IdVec absent_terms;  /* The constants that the graph lacks. */
    size_t work;
    size_t next_poll;
    bool stopped; /* The budget has failed, and any result may be partial. */
} PathContext;

PathContext *path_context_new(const MatchContext *match_context, const Graph *graph);
void path_context_free(PathContext *context);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PathContext, path_context_free)

/* The pattern to run on the context's graph in place of `pattern`. */
const Op *path_context_rewrite(const PathContext *context, const Op *pattern);

Id path_context_constant(PathContext *context, const char *term);

/* Empty, and freed with the context. */
IdSet *path_context_new_set(PathContext *context);
IdVec *path_context_new_vec(PathContext *context);

/* Freezes `ids` for the life of the context. Unless `cache_key` is NULL it also offers the set to
 * the graph's cache, if it is complete and has no id that is private to this query. */
const FrozenSet *path_context_freeze(PathContext *context, const Id *ids, size_t count,
                                     const char *cache_key);

/* The cached set with this key. NULL if there is none, or if the key is NULL. */
const FrozenSet *path_context_find_cached(PathContext *context, const char *cache_key);

/* For path_context_spend(). */
void path_context_poll(PathContext *context);

/* Counts work, and says whether to go on. */
static inline bool path_context_spend(PathContext *context, size_t work)
{
    context->work += work;
    if (context->work >= context->next_poll)
        path_context_poll(context);
    return !context->stopped;
}
