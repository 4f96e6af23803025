#include "engine/base/parallel.h"

#include "engine/base/event_count.h"

#include <sched.h>
#include <stdbool.h>

enum {
    MAX_WORKERS = 64
};

/* Every thread of the pool answers every step, so none still looks at one when the next is set. */
struct ThreadPool {
    ParallelTask run;
    void *data;
    bool last; /* The threads end after this step. */
    size_t n_shares;
    struct Share {
        atomic_size_t next;
        size_t end;
    } shares[MAX_WORKERS];

    EventCount steps, answers;
    size_t n_answers_due;
    unsigned n_threads;
    struct Member {
        ThreadPool *pool;
        GThread *thread;
        size_t next_step;
    } members[MAX_WORKERS - 1];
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
    for (size_t i = 0; worker < pool->n_shares && i < pool->n_shares; i++) {
        struct Share *share = &pool->shares[(worker + i) % pool->n_shares];
        for (size_t task; (task = share->next++) < share->end;)
            pool->run(pool->data, task, worker);
    }
}

static void *serve(void *data)
{
    struct Member *member = data;
    ThreadPool *pool = member->pool;
    for (bool last = false; !last; event_count_advance(&pool->answers)) {
        event_count_await(&pool->steps, member->next_step++);
        run_tasks(pool, (unsigned)(member - pool->members) + 1);
        last = pool->last;
    }
    return NULL;
}

/* Where the system has no thread to give, fewer do the work. */
static void hire(ThreadPool *pool, size_t n_workers)
{
    for (; pool->n_threads + 1 < n_workers; pool->n_threads++) {
        struct Member *member = &pool->members[pool->n_threads];
        *member = (struct Member){pool, .next_step = pool->steps.count};
        if (!(member->thread = g_thread_try_new("rhopath", serve, member, NULL)))
            return;
    }
}

static void run_step(ThreadPool *pool, size_t n_tasks, ParallelTask run, void *data)
{
    pool->run = run;
    pool->data = data;
    pool->n_shares = MIN(n_tasks, parallel_workers());
    for (size_t i = 0; i < pool->n_shares; i++) {
        pool->shares[i].next = n_tasks * i / pool->n_shares;
        pool->shares[i].end = n_tasks * (i + 1) / pool->n_shares;
    }
    event_count_advance(&pool->steps);
    hire(pool, pool->n_shares);
    run_tasks(pool, 0);
    event_count_await(&pool->answers, pool->n_answers_due += pool->n_threads);
}

void thread_pool_run(ThreadPool *pool, size_t n_tasks, ParallelTask run, void *data)
{
    if (pool && n_tasks > 1)
        run_step(pool, n_tasks, run, data);
    else
        for (size_t task = 0; task < n_tasks; task++)
            run(data, task, 0);
}

ThreadPool *thread_pool_new(void)
{
    ThreadPool *pool = g_new0(ThreadPool, 1);
    event_count_init(&pool->steps);
    event_count_init(&pool->answers);
    return pool;
}

/* Runs a last step, and frees the pool. */
static void finish(ThreadPool *pool, size_t n_tasks, ParallelTask run, void *data)
{
    pool->last = true;
    run_step(pool, n_tasks, run, data);
    for (unsigned i = 0; i < pool->n_threads; i++)
        g_thread_join(pool->members[i].thread);
    event_count_clear(&pool->steps);
    event_count_clear(&pool->answers);
    g_free(pool);
}

void thread_pool_free(ThreadPool *pool)
{
    if (pool)
        finish(pool, 0, NULL, NULL);
}

void parallel_for(size_t n_tasks, ParallelTask run, void *data)
{
    finish(thread_pool_new(), n_tasks, run, data);
}
