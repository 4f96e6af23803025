/* A compute-once cache for one value, shared by threads.
 *
 * The first thread that asks computes the value, under its own budget. Others wait for it, each
 * only while its own budget lasts. Only success is cached: after a failure, such as the first
 * thread's timeout, the next thread computes. For a keyed cache, keep a Once for each key. */
#pragma once

#include "engine/base/budget.h"

#include <stdatomic.h>

typedef struct {
    _Atomic(void *) value;
    bool computing; /* Guarded by `lock`. */
    GMutex lock;
    GCond finished;
} Once;

/* Returns the value, or NULL with `error` set. It runs with no lock held. */
typedef void *(*OnceCompute)(void *data, GError **error);

/* `value` is NULL, unless it is known already. */
void once_init(Once *once, void *value);

/* Frees the value, if there is one, with `destroy`. No other thread may be using `once`. */
void once_clear(Once *once, GDestroyNotify destroy);

/* The value, which `once` owns. Returns NULL if this thread's call of `compute` fails, or if
 * `budget` fails while it waits for another thread. */
void *once_get(Once *once, OnceCompute compute, void *data, Budget *budget, GError **error);

/* The value, or NULL if it has not been computed. Never waits. */
static inline void *once_peek(const Once *once)
{
    return once->value;
}
