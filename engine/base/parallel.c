#include "engine/base/parallel.h"

#include "engine/base/turn.h"

#include <sched.h>
#include <stdbool.h>

enum {
    MAX_WORKERS = 64
};

/* Every thread of the crew answers every step, so none still looks at one when the next is set. */
struct Crew {
    ParallelTask run;
    void *data;
    bool last; /* The threads end after this step. */
    size_t n_shares;
    struct Share {
        atomic_size_t next;
        size_t end;
    } shares[MAX_WORKERS];

    Turn steps, answers;
    size_t n_answers_due;
    unsigned n_threads;
    struct Member {
        Crew *crew;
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

static void run_tasks(Crew *crew, unsigned worker)
{
    for (size_t i = 0; worker < crew->n_shares && i < crew->n_shares; i++) {
        struct Share *share = &crew->shares[(worker + i) % crew->n_shares];
        for (size_t task; (task = share->next++) < share->end;)
            crew->run(crew->data, task, worker);
    }
}

static void *serve(void *data)
{
    struct Member *member = data;
    Crew *crew = member->crew;
    for (bool last = false; !last; turn_pass(&crew->answers)) {
        turn_await(&crew->steps, member->next_step++);
        run_tasks(crew, (unsigned)(member - crew->members) + 1);
        last = crew->last;
    }
    return NULL;
}

/* Where the system has no thread to give, fewer do the work. */
static void hire(Crew *crew, size_t n_workers)
{
    for (; crew->n_threads + 1 < n_workers; crew->n_threads++) {
        struct Member *member = &crew->members[crew->n_threads];
        *member = (struct Member){crew, .next_step = crew->steps.now};
        if (!(member->thread = g_thread_try_new("rhopath", serve, member, NULL)))
            return;
    }
}

static void run_step(Crew *crew, size_t n_tasks, ParallelTask run, void *data)
{
    crew->run = run;
    crew->data = data;
    crew->n_shares = MIN(n_tasks, parallel_workers());
    for (size_t i = 0; i < crew->n_shares; i++) {
        crew->shares[i].next = n_tasks * i / crew->n_shares;
        crew->shares[i].end = n_tasks * (i + 1) / crew->n_shares;
    }
    turn_pass(&crew->steps);
    hire(crew, crew->n_shares);
    run_tasks(crew, 0);
    turn_await(&crew->answers, crew->n_answers_due += crew->n_threads);
}

void crew_run(Crew *crew, size_t n_tasks, ParallelTask run, void *data)
{
    if (crew && n_tasks > 1)
        run_step(crew, n_tasks, run, data);
    else
        for (size_t task = 0; task < n_tasks; task++)
            run(data, task, 0);
}

Crew *crew_new(void)
{
    Crew *crew = g_new0(Crew, 1);
    turn_init(&crew->steps);
    turn_init(&crew->answers);
    return crew;
}

/* Runs a last step, and frees the crew. */
static void finish(Crew *crew, size_t n_tasks, ParallelTask run, void *data)
{
    crew->last = true;
    run_step(crew, n_tasks, run, data);
    for (unsigned i = 0; i < crew->n_threads; i++)
        g_thread_join(crew->members[i].thread);
    turn_clear(&crew->steps);
    turn_clear(&crew->answers);
    g_free(crew);
}

void crew_free(Crew *crew)
{
    if (crew)
        finish(crew, 0, NULL, NULL);
}

void parallel_for(size_t n_tasks, ParallelTask run, void *data)
{
    finish(crew_new(), n_tasks, run, data);
}
