/* An event count: a counter that threads can wait on. A waiter spins briefly, then sleeps, since
 * most waits are shorter than a sleep and a wake-up. */
#pragma once

#include <glib.h>
#include <stdatomic.h>

/* Starts at 0. Writes made before an advance are visible to a thread that has awaited it. */
typedef struct {
    atomic_size_t count;
    atomic_uint n_sleeping;
    GMutex lock;
    GCond advanced;
} EventCount;

void event_count_init(EventCount *events);
void event_count_clear(EventCount *events);
void event_count_advance(EventCount *events);

/* Returns once the count is at least `target`. */
void event_count_await(EventCount *events, size_t target);
