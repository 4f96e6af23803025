#include "engine/base/budget.h"

#include "engine/base/remedy.h"

#include <stdatomic.h>
#include <stdint.h>

struct Budget {
    double seconds;
    gint64 started;
    size_t max_bytes;
    atomic_size_t used;
    atomic_size_t peak;
    _Atomic(GError *) failure;
    Budget *parent;   /* Or NULL. */
    size_t inherited; /* What the parent had used when this one was made. */
};

Budget *budget_new(double seconds, size_t max_bytes)
{
    Budget *budget = g_new0(Budget, 1);
    budget->seconds = seconds;
    budget->started = g_get_monotonic_time();
    budget->max_bytes = max_bytes;
    return budget;
}

Budget *budget_new_child(Budget *parent)
{
    Budget *child = budget_new(0, parent->max_bytes);
    child->parent = parent;
    child->inherited = atomic_load(&parent->used);
    atomic_init(&child->used, child->inherited);
    return child;
}

void budget_keep_charges(Budget *child)
{
    size_t peak = MAX(budget_peak(child), child->inherited);
    budget_charge(child->parent, peak - child->inherited);
    budget_release(child->parent, peak - atomic_load(&child->used));
}

void budget_tighten(Budget *child, double seconds, size_t bytes)
{
    child->seconds = seconds;
    child->max_bytes = child->inherited + MIN(bytes, budget_room(child));
}

void budget_free(Budget *budget)
{
    if (!budget)
        return;
    GError *failure = atomic_load(&budget->failure);
    g_clear_error(&failure);
    g_free(budget);
}

void budget_fail(Budget *budget, GError *error)
{
    GError *none = NULL;
    if (!budget || !atomic_compare_exchange_strong(&budget->failure, &none, error))
        g_error_free(error);
}

void budget_cancel(Budget *budget)
{
    budget_fail(budget, g_error_new_literal(RHO_ERROR, RHO_ERROR_CANCELLED, "cancelled"));
}

bool budget_ok(Budget *budget)
{
    if (!budget)
        return true;
    if (atomic_load(&budget->failure))
        return false;
    if (!budget_ok(budget->parent)) {
        budget_fail(budget, g_error_copy(atomic_load(&budget->parent->failure)));
        return false;
    }
    if (budget->seconds <= 0 ||
        (double)(g_get_monotonic_time() - budget->started) < budget->seconds * G_USEC_PER_SEC)
        return true;
    budget_fail(budget,
                error_add_remedies(g_error_new(RHO_ERROR, RHO_ERROR_TIMEOUT,
                                               "the time limit of %g s ran out", budget->seconds),
                                   RHO_REMEDY_MORE_TIME));
    return false;
}

bool budget_check(Budget *budget, GError **error)
{
    if (budget_ok(budget))
        return true;
    g_propagate_error(error, g_error_copy(atomic_load(&budget->failure)));
    return false;
}

bool budget_charge(Budget *budget, size_t bytes)
{
    if (!budget)
        return true;
    size_t used = atomic_fetch_add(&budget->used, bytes) + bytes;
    size_t peak = atomic_load(&budget->peak);
    while (used > peak && !atomic_compare_exchange_weak(&budget->peak, &peak, used))
        continue;
    if (!budget->max_bytes || used <= budget->max_bytes)
        return true;
    g_autofree char *limit = g_format_size_full(budget->max_bytes, G_FORMAT_SIZE_IEC_UNITS);
    budget_fail(budget, error_add_remedies(g_error_new(RHO_ERROR, RHO_ERROR_LIMIT,
                                                       "the memory limit of %s was passed", limit),
                                           RHO_REMEDY_MORE_MEMORY));
    return false;
}

void budget_release(Budget *budget, size_t bytes)
{
    if (budget)
        atomic_fetch_sub(&budget->used, bytes);
}

size_t budget_peak(const Budget *budget)
{
    return budget ? atomic_load(&((Budget *)budget)->peak) : 0;
}

size_t budget_room(const Budget *budget)
{
    if (!budget || !budget->max_bytes)
        return SIZE_MAX;
    size_t used = atomic_load(&((Budget *)budget)->used);
    return budget->max_bytes - MIN(used, budget->max_bytes);
}

void *budget_realloc(Budget *budget, void *memory, size_t old_bytes, size_t new_bytes)
{
    budget_release(budget, old_bytes);
    budget_charge(budget, new_bytes);
    return g_realloc(memory, new_bytes);
}
