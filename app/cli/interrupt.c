#include "app/cli/interrupt.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM};

/* Global, since a signal handler takes no argument. */
static struct {
    struct sigaction previous[G_N_ELEMENTS(SIGNALS)];
    const char *path;
    atomic_int pending; /* The signal that has been put off, or 0. */
    sem_t wake;
    pthread_t canceller; /* Cancelling is not async-signal-safe, so a thread does it. */
    bool has_canceller;
} guard;

static void install(void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < G_N_ELEMENTS(SIGNALS); i++)
        if (sigaction(SIGNALS[i], NULL, &guard.previous[i]) == 0 &&
            guard.previous[i].sa_handler != SIG_IGN)
            sigaction(SIGNALS[i], &action, NULL);
}

static void restore(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(SIGNALS); i++)
        sigaction(SIGNALS[i], &guard.previous[i], NULL);
}

static void remove_and_raise(int number)
{
    unlink(guard.path);
    restore();
    (void)raise(number);
}

void interrupt_guard_file(const char *path)
{
    guard.path = path;
    install(remove_and_raise);
}

static void put_off(int number)
{
    int saved = errno;
    if (atomic_exchange(&guard.pending, number)) {
        restore();
        (void)raise(number);
    }
    sem_post(&guard.wake);
    errno = saved;
}

static void *cancel_when_woken(void *task)
{
    while (sem_wait(&guard.wake) != 0)
        continue;
    if (guard.pending)
        rho_task_cancel(task);
    return NULL;
}

/* If no thread can start, the work runs to its end, which leaves no temporary file either. */
void interrupt_guard_task(RhoTask *task)
{
    sem_init(&guard.wake, 0, 0);
    guard.has_canceller = pthread_create(&guard.canceller, NULL, cancel_when_woken, task) == 0;
    install(put_off);
}

void interrupt_end_guard(void)
{
    restore();
    if (guard.has_canceller) {
        sem_post(&guard.wake);
        pthread_join(guard.canceller, NULL);
    }
    guard.has_canceller = false;
    if (guard.pending)
        (void)raise(guard.pending);
}
