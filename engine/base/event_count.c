#include "engine/base/event_count.h"

enum {
    SPIN_MICROSECONDS = 300
};

void event_count_init(EventCount *events)
{
    atomic_init(&events->count, 0);
    atomic_init(&events->n_sleeping, 0);
    g_mutex_init(&events->lock);
    g_cond_init(&events->advanced);
}

void event_count_clear(EventCount *events)
{
    g_mutex_clear(&events->lock);
    g_cond_clear(&events->advanced);
}

/* No wake-up is lost: a sleeper registers before it reads the count, and this does the reverse. */
void event_count_advance(EventCount *events)
{
    events->count++;
    if (events->n_sleeping) {
        g_mutex_lock(&events->lock);
        g_cond_broadcast(&events->advanced);
        g_mutex_unlock(&events->lock);
    }
}

static void sleep_until(EventCount *events, size_t target)
{
    g_mutex_lock(&events->lock);
    events->n_sleeping++;
    while (events->count < target)
        g_cond_wait(&events->advanced, &events->lock);
    events->n_sleeping--;
    g_mutex_unlock(&events->lock);
}

/* Yielding lets the thread that is waited for run, where there are more threads than cores. */
void event_count_await(EventCount *events, size_t target)
{
    gint64 until = events->count < target ? g_get_monotonic_time() + SPIN_MICROSECONDS : 0;
    while (events->count < target) {
        if (g_get_monotonic_time() < until)
            g_thread_yield();
        else
            sleep_until(events, target);
    }
}
