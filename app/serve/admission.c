#include "app/serve/admission.h"

#include "app/serve/listener.h"

#include <poll.h>

enum {
    GRACE_SECONDS = 3 /* Lets a task that has timed out send its error. */
};

void admission_init(Admission *admission, size_t capacity)
{
    *admission = (Admission){.capacity = capacity};
    pthread_mutex_init(&admission->lock, NULL);
}

void admission_clear(Admission *admission)
{
    pthread_mutex_destroy(&admission->lock);
}

static gint64 from_now(double seconds)
{
    return g_get_monotonic_time() + (gint64)(seconds * G_USEC_PER_SEC);
}

static void admit(Admission *admission, Ticket *ticket)
{
    g_queue_push_tail_link(&admission->running, &ticket->link);
    ticket->admitted = true;
}

static void wait_in_queue(Admission *admission, Ticket *ticket, double seconds)
{
    gint64 end = from_now(seconds);
    struct timespec deadline = {end / G_USEC_PER_SEC, end % G_USEC_PER_SEC * 1000};
    pthread_cond_t woken = PTHREAD_COND_INITIALIZER;
    ticket->woken = &woken;
    g_queue_push_tail_link(&admission->waiting, &ticket->link);
    while (!ticket->admitted && !admission->closed &&
           pthread_cond_clockwait(&woken, &admission->lock, CLOCK_MONOTONIC, &deadline) == 0)
        continue;
    if (!ticket->admitted)
        g_queue_unlink(&admission->waiting, &ticket->link);
    ticket->woken = NULL;
    pthread_cond_destroy(&woken);
}

bool admission_enter(Admission *admission, Ticket *ticket, int socket, double seconds)
{
    *ticket = (Ticket){.link.data = ticket, .socket = socket};
    pthread_mutex_lock(&admission->lock);
    if (!admission->closed && admission->running.length < admission->capacity)
        admit(admission, ticket);
    else
        wait_in_queue(admission, ticket, seconds);
    pthread_mutex_unlock(&admission->lock);
    return ticket->admitted;
}

void admission_watch(Admission *admission, Ticket *ticket, RhoTask *task, double seconds)
{
    pthread_mutex_lock(&admission->lock);
    ticket->deadline = seconds > 0 ? from_now(seconds + GRACE_SECONDS) : G_MAXINT64;
    ticket->task = task;
    if (admission->closed)
        rho_task_cancel(task);
    pthread_mutex_unlock(&admission->lock);
}

void admission_leave(Admission *admission, Ticket *ticket)
{
    if (!ticket->admitted)
        return;
    pthread_mutex_lock(&admission->lock);
    g_queue_unlink(&admission->running, &ticket->link);
    ticket->admitted = false;
    if (admission->waiting.length && !admission->closed) {
        Ticket *next = g_queue_pop_head_link(&admission->waiting)->data;
        admit(admission, next);
        pthread_cond_signal(next->woken);
    }
    pthread_mutex_unlock(&admission->lock);
}

static bool is_abandoned(const Ticket *ticket)
{
    struct pollfd watch = {.fd = ticket->socket, .events = POLLRDHUP};
    return poll(&watch, 1, 0) > 0;
}

void admission_reap(Admission *admission)
{
    pthread_mutex_lock(&admission->lock);
    for (GList *link = admission->running.head; link; link = link->next) {
        const Ticket *ticket = link->data;
        if (ticket->task && from_now(0) > ticket->deadline)
            listener_reset(ticket->socket);
        if (ticket->task && is_abandoned(ticket))
            rho_task_cancel(ticket->task);
    }
    pthread_mutex_unlock(&admission->lock);
}

void admission_close(Admission *admission)
{
    pthread_mutex_lock(&admission->lock);
    admission->closed = true;
    for (GList *link = admission->running.head; link; link = link->next)
        rho_task_cancel(((Ticket *)link->data)->task);
    for (GList *link = admission->waiting.head; link; link = link->next)
        pthread_cond_signal(((Ticket *)link->data)->woken);
    pthread_mutex_unlock(&admission->lock);
}

void admission_count(Admission *admission, size_t *running, size_t *waiting)
{
    pthread_mutex_lock(&admission->lock);
    *running = admission->running.length;
    *waiting = admission->waiting.length;
    pthread_mutex_unlock(&admission->lock);
}
