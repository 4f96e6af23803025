/* The time and memory that one piece of work may use, and its first failure.
 *
 * A failure is sticky. Inner loops only poll and stop early; whoever hands a result on must call
 * budget_check() first, so that a truncated result is never taken for a complete one.
 * Every function is safe from any thread, and a NULL budget has no limits. */
#pragma once

#include "engine/base/error.h"

typedef struct Budget Budget;

/* Zero means no limit. The clock starts now. */
Budget *budget_new(double seconds, size_t max_bytes);
void budget_free(Budget *budget);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Budget, budget_free)

/* A budget for an attempt that may fail alone. It has the time and the memory that `parent` has
 * left, and fails when that does. What it is charged is forgotten when it is freed, unless
 * budget_keep_charges() has passed that on to the parent. */
Budget *budget_new_child(Budget *parent);
void budget_keep_charges(Budget *child);

/* Before a child is used: gives it at most this time, and at most this much more memory. */
void budget_tighten(Budget *child, double seconds, size_t bytes);

/* Makes the work fail with `error`, which it takes, unless it has failed already. */
void budget_fail(Budget *budget, GError *error);
void budget_cancel(Budget *budget);

/* Whether the work may go on. It reads the clock: call it every few thousand steps. */
bool budget_ok(Budget *budget);

/* budget_ok(), with the reason in `error`. */
bool budget_check(Budget *budget, GError **error);

/* Charges memory. Past the limit the work fails and the result is false; the bytes are still
 * charged. */
bool budget_charge(Budget *budget, size_t bytes);
void budget_release(Budget *budget, size_t bytes);
size_t budget_peak(const Budget *budget);

/* The bytes that can still be charged; SIZE_MAX if there is no limit. */
size_t budget_room(const Budget *budget);

/* g_realloc() that charges the difference. It succeeds past the limit too, where it fails the
 * budget: ask budget_charge() first for a size that the input does not bound. Size 0 frees. */
void *budget_realloc(Budget *budget, void *memory, size_t old_bytes, size_t new_bytes);
