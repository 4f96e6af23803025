/* Fork-join parallelism: a parallel for loop with work stealing, and a thread pool. */
#pragma once

#include <glib.h>

/* The cores that this process may run on. */
unsigned parallel_workers(void);

/* `worker` is below parallel_workers(), and no two tasks run with the same one at once. */
typedef void (*ParallelTask)(void *data, size_t task, unsigned worker);

/* Calls `run` for each task in [0, n_tasks), and returns when all are done. Each worker starts
 * on its own contiguous range, so that loops over one array reuse its cache, and then steals. */
void parallel_for(size_t n_tasks, ParallelTask run, void *data);

/* Threads that are reused for a series of short loops. Each starts when it is first needed. */
typedef struct ThreadPool ThreadPool;

ThreadPool *thread_pool_new(void);
void thread_pool_free(ThreadPool *pool);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ThreadPool, thread_pool_free)

/* As parallel_for(), one loop at a time. Without a pool all tasks run on this thread. */
void thread_pool_run(ThreadPool *pool, size_t n_tasks, ParallelTask run, void *data);
