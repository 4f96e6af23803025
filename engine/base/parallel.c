/* Fork-join with work stealing. The tasks of a loop are split into one contiguous range for each
 * worker. A worker claims tasks from its own range with an atomic increment, then from the ranges
 * after it. The overhead is O(tasks + workers^2) atomic operations for a loop.
 *
 * Example: with 10 tasks and 2 workers the ranges are [0, 5) and [5, 10). If worker 0 finishes
 * while worker 1 is on task 7, worker 0 steals task 8. */
#include "engine/base/parallel.h"

#include "engine/base/event_count.h"

#include <sched.h>
#include <stdbool.h>

enum {
    MAX_WORKERS = 64
};

/* Each loop ends in a barrier for all threads, so none still reads it when the next is set up. */
struct ThreadPool {
    ParallelTask run;
    void *data;
    bool last; /* The threads end after this loop. */
    size_t n_ranges;
    struct TaskRange {
        atomic_size_t next;
        size_t end;
    } ranges[MAX_WORKERS];

    EventCount loops, completions;
    size_t n_completions_due;
    unsigned n_threads;
    struct Worker {
        ThreadPool *pool;
        GThread *thread;
        size_t next_loop;
    } workers[MAX_WORKERS - 1];
};

/* GLib 2.74 counts the machine's processors and ignores the affinity mask. The count is taken
 * once, because callers size arrays by it. */
unsigned parallel_workers(void)
{
    static gsize workers;
    if (g_once_init_enter(&workers)) {
        cpu_set_t allowed;
        bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
        gsize count = known ? (gsize)CPU_COUNT(&allowed) : g_get_num_processors();
        g_once_init_leave(&workers, CLAMP(count, 1, MAX_WORKERS));
    }
    return (unsigned)workers;
}

static void run_tasks(ThreadPool *pool, unsigned worker)
{
    for (size_t i = 0; worker < pool->n_ranges && i < pool->n_ranges; i++) {
        struct TaskRange *range = &pool->ranges[(worker + i) % pool->n_ranges];
        for (size_t task; (task = range->next++) < range->end;)
            pool->run(pool->data, task, worker);
    }
}

static void *worker_main(void *data)
{
    struct Worker *worker = data;
    ThreadPool *pool = worker->pool;
    for (bool last = false; !last; event_count_advance(&pool->completions)) {
        event_count_await(&pool->loops, worker->next_loop++);
        run_tasks(pool, (unsigned)(worker - pool->workers) + 1);
        last = pool->last;
    }
    return NULL;
}

/* If a thread cannot be created, fewer threads do the work. */
static void start_threads(ThreadPool *pool, size_t n_workers)
{
    for (; pool->n_threads + 1 < n_workers; pool->n_threads++) {
        struct Worker *worker = &pool->workers[pool->n_threads];
        *worker = (struct Worker){pool, .next_loop = pool->loops.count};
        if (!(worker->thread = g_thread_try_new("rhopath", worker_main, worker, NULL)))
            return;
    }
}

static void run_loop(ThreadPool *pool, size_t n_tasks, ParallelTask run, void *data)
{
    pool->run = run;
    pool->data = data;
    pool->n_ranges = MIN(n_tasks, parallel_workers());
    for (size_t i = 0; i < pool->n_ranges; i++) {
        pool->ranges[i].next = n_tasks * i / pool->n_ranges;
        pool->ranges[i].end = n_tasks * (i + 1) / pool->n_ranges;
    }
    event_count_advance(&pool->loops);
    start_threads(pool, pool->n_ranges);
    run_tasks(pool, 0);
    event_count_await(&pool->completions, pool->n_completions_due += pool->n_threads);
}

void thread_pool_run(ThreadPool *pool, size_t n_tasks, ParallelTask run, void *data)
{
    if (pool && n_tasks > 1)
        run_loop(pool, n_tasks, run, data);
    else
        for (size_t task = 0; task < n_tasks; task++)
            run(data, task, 0);
}

ThreadPool *thread_pool_new(void)
{
    ThreadPool *pool = g_new0(ThreadPool, 1);
    event_count_init(&pool->loops);
    event_count_init(&pool->completions);
    return pool;
}

/* Runs a last loop, and frees the pool. */
static void run_last_loop(ThreadPool *pool, size_t n_tasks, ParallelTask run, void *data)
{
    pool->last = true;
    run_loop(pool, n_tasks, run, data);
    for (unsigned i = 0; i < pool->n_threads; i++)
        g_thread_join(pool->workers[i].thread);
    event_count_clear(&pool->loops);
    event_count_clear(&pool->completions);
    g_free(pool);
}

void thread_pool_free(ThreadPool *pool)
{
    if (pool)
        run_last_loop(pool, 0, NULL, NULL);
}

void parallel_for(size_t n_tasks, ParallelTask run, void *data)
{
    run_last_loop(thread_pool_new(), n_tasks, run, data);
}
