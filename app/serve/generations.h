/* The dataset that the server answers from, and its reloading (read-copy-update).
 *
 * A refresh loads a new generation beside the current one and then swaps the pointer. Generations
 * are immutable and reference-counted: a request keeps the one that it started with, and the last
 * request to end frees it. A refresh that fails changes nothing. */
#pragma once

#include <rhopath/remote.h>

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    size_t number; /* From 1. /health reports it as "edition". */
    RhoRules *rules;
    RhoData *data;
    RhoEndpoint *endpoint; /* NULL for local data. */
    RhoReasoner *reasoner;
    atomic_size_t n_references;

    /* The reasoner's schema may be out of date while `n_missed`, the number of updates that it may
     * not reflect, is above `n_caught_up`. */
    atomic_size_t n_missed, n_caught_up;
    pthread_mutex_t catching_up;
} Generation;

/* Sets the handles of a generation, which owns those that are set even after a failure. A refresh
 * calls it on a background thread. */
typedef struct {
    bool (*load)(Generation *generation, RhoTask *task, void *data, GError **error);
    void *data;
} GenerationLoader;

typedef struct {
    GenerationLoader loader;
    pthread_mutex_t lock; /* Guards the next two. */
    Generation *current;
    size_t n_updates;
    atomic_bool stale; /* The last refresh failed. */

    RhoTask *refresh; /* Not NULL until `thread` has been joined. */
    pthread_t thread;
    atomic_bool refreshed; /* `thread` has finished. */
} Generations;

/* Loads the first generation, within the limits of `task`. */
bool generations_open(Generations *generations, GenerationLoader loader, RhoTask *task,
                      GError **error);

/* Cancels a refresh in progress, and releases the current generation. */
void generations_close(Generations *generations);

/* Starts a refresh in the background, or returns false if the last one is still running. Only for
 * the thread that called generations_open(). */
bool generations_refresh(Generations *generations);

/* The rest are thread-safe. */

/* Records an update of the store. `refreshed` is the generation that has fetched the schema since,
 * or NULL. Any other has missed the update, and so has one that is being loaded. */
void generations_note_update(Generations *generations, const Generation *refreshed);

/* Fetches the schema again if the generation has missed an update. */
bool generation_catch_up(Generation *generation, RhoTask *task, GError **error);

Generation *generations_acquire(Generations *generations);
void generation_release(Generation *generation);
