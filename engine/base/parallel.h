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
typedef struct ThreadPool ThreadPool;

ThreadPool *thread_pool_new(void);
void thread_pool_free(ThreadPool *pool);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ThreadPool, thread_pool_free)

/* As parallel_for(), one step at a time. Without a pool all tasks run on this thread. */
void thread_pool_run(ThreadPool *pool, size_t n_tasks, ParallelTask run, void *data);
