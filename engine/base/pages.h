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

/* A new such array, of zeros. */
void *pages_zeroed(Budget *budget, size_t bytes);

/* Has the pool share out the first touch of any new array's pages, and leaves its contents open.
 * Threads that fault on one huge page together would each clear one. */
void pages_touch(void *array, size_t bytes, ThreadPool *pool);

/* Leaves the array's bytes counted, for an owner that has outlived its budget. */
void pages_free(void *array);

/* Asks for huge pages under a whole block from g_malloc() or g_realloc(), if it is large enough to
 * gain by them. Its two ends stay on small pages. Returns `memory`. */
void *pages_prefer_huge(void *memory, size_t bytes);

/* Maps the two ends of a part of a mapped file, and tells whether they proved to lie in one huge
 * page. If so, all of the part is in memory and costs nothing more to touch. */
bool pages_map_at_once(const void *start, size_t length);

/* Hands the allocator's idle memory back to the system, after work that took about `bytes`, if
 * that was enough to matter. */
void pages_give_back(size_t bytes);
