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
} Turn;

void turn_init(Turn *turn);
void turn_clear(Turn *turn);
void turn_pass(Turn *turn);

/* Returns once the turn is at least `number`. */
void turn_await(Turn *turn, size_t number);
