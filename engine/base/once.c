#include "engine/base/once.h"

enum {
    POLL_MICROSECONDS = G_USEC_PER_SEC / 50 /* How often a waiting thread checks its budget. */
};

void once_init(Once *once, void *value)
{
    atomic_init(&once->value, value);
    once->computing = false;
    g_mutex_init(&once->lock);
    g_cond_init(&once->finished);
}

void once_clear(Once *once, GDestroyNotify destroy)
{
    void *value = atomic_exchange(&once->value, NULL);
    if (value)
        destroy(value);
    g_mutex_clear(&once->lock);
    g_cond_clear(&once->finished);
}

/* Waits while another thread computes. Returns whether the caller must now compute. */
static bool claim(Once *once, Budget *budget)
{
    g_mutex_lock(&once->lock);
    while (once->computing && budget_ok(budget))
        g_cond_wait_until(&once->finished, &once->lock, g_get_monotonic_time() + POLL_MICROSECONDS);
    bool claimed = !once->computing && !once->value;
    once->computing |= claimed;
    g_mutex_unlock(&once->lock);
    return claimed;
}

void *once_get(Once *once, OnceCompute compute, void *data, Budget *budget, GError **error)
{
    void *value = once_peek(once);
    if (value)
        return value;
    if (!claim(once, budget))
        return budget_check(budget, error) ? once_peek(once) : NULL;

    value = compute(data, error);
    g_mutex_lock(&once->lock);
    once->value = value;
    once->computing = false;
    g_cond_broadcast(&once->finished);
    g_mutex_unlock(&once->lock);
    return value;
}
