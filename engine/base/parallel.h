/* Work on all cores. */
#pragma once

#include <glib.h>

/* The cores that this process may run on. */
unsigned parallel_workers(void);

/* `worker` is below parallel_workers(), and no two tasks run with the same one at once. */
typedef void (*ParallelTask)(void *data, size_t task, unsigned worker);

/* Calls `run` for each task in [0, n_tasks), and returns when all are done. Each worker has a
 * stretch of them, and then helps the others: so steps over one array find it in the same cache. */
void parallel_for(size_t n_tasks, ParallelTask run, void *data);

/* Threads that stay for a series of short steps. Each starts when a step first needs it. */
typedef struct Crew Crew;

Crew *crew_new(void);
void crew_free(Crew *crew);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Crew, crew_free)

/* As parallel_for(), one step at a time. Without a crew all tasks run on this thread. */
void crew_run(Crew *crew, size_t n_tasks, ParallelTask run, void *data);
