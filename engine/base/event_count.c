#include "engine/base/event_count.h"

enum {
    SPIN_MICROSECONDS = 300
};

void event_count_init(EventCount *turn)
{
    atomic_init(&turn->now, 0);
    atomic_init(&turn->n_sleeping, 0);
    g_mutex_init(&turn->lock);
    g_cond_init(&turn->risen);
}

void event_count_clear(EventCount *turn)
{
    g_mutex_clear(&turn->lock);
    g_cond_clear(&turn->risen);
}

/* A sleeper counts itself before it looks at the turn, so one of the two sees the other. */
void event_count_advance(EventCount *turn)
{
    turn->now++;
    if (turn->n_sleeping) {
        g_mutex_lock(&turn->lock);
        g_cond_broadcast(&turn->risen);
        g_mutex_unlock(&turn->lock);
    }
}

static void sleep_until(EventCount *turn, size_t number)
{
    g_mutex_lock(&turn->lock);
    turn->n_sleeping++;
    while (turn->now < number)
        g_cond_wait(&turn->risen, &turn->lock);
    turn->n_sleeping--;
    g_mutex_unlock(&turn->lock);
}

/* Yielding lets the thread that is waited for run, where there are more threads than cores. */
void event_count_await(EventCount *turn, size_t number)
{
    gint64 until = turn->now < number ? g_get_monotonic_time() + SPIN_MICROSECONDS : 0;
    while (turn->now < number) {
        if (g_get_monotonic_time() < until)
            g_thread_yield();
        else
            sleep_until(turn, number);
    }
}
