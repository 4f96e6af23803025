/* Large arrays on huge pages, which save most of the cost of touching new memory. */
#pragma once

#include "engine/base/budget.h"
#include "engine/base/parallel.h"

enum {
    PAGES_ONE_HUGE = (2 << 20) - 64 /* An array of this many bytes fills one huge page. */
};

/* As budget_realloc(), for an array that only these functions may resize or free. A large one has
 * a mapping of its own that starts on a huge page, and takes at most a quarter more than `bytes`.
 */
void *pages_realloc(Budget *budget, void *array, size_t bytes);

/* Allocates such an array, zeroed. */
void *pages_zeroed(Budget *budget, size_t bytes);

/* Pre-faults a new array's pages in parallel, and leaves its contents unspecified. Otherwise
 * threads that fault on the same huge page would each zero one. */
void pages_touch(void *array, size_t bytes, ThreadPool *pool);

/* Frees the array without releasing its bytes, for an owner that has outlived its budget. */
void pages_free(void *array);

/* Asks for huge pages under a whole block from g_malloc() or g_realloc(), if it is large enough to
 * gain by them. Its two ends stay on small pages. Returns `memory`. */
void *pages_prefer_huge(void *memory, size_t bytes);

/* Returns the allocator's free memory to the system, after work that used about `bytes`, if that
 * is enough to matter. */
void pages_give_back(size_t bytes);
