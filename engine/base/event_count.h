/* Waiting that is mostly over sooner than a thread could fall asleep and wake again. */
#pragma once

#include <glib.h>
#include <stdatomic.h>

/* A number that only rises, from 0. What was written before it rose is seen by those who see it. */
typedef struct {
    atomic_size_t now;
    atomic_uint n_sleeping;
    GMutex lock;
    GCond risen;
} EventCount;

void event_count_init(EventCount *turn);
void event_count_clear(EventCount *turn);
void event_count_advance(EventCount *turn);

/* Returns once the turn is at least `number`. */
void event_count_await(EventCount *turn, size_t number);
