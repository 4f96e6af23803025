/* Admission control: a counting semaphore with a FIFO queue, which bounds the queries that run at
 * once. Entering and leaving take O(1).
 *
 * With a capacity of 2, requests A and B run while C and D queue. When A leaves, its slot passes
 * straight to C, so a later request cannot overtake. Every function is thread-safe. */
#pragma once

#include <rhopath/rhopath.h>

#include <pthread.h>

typedef struct {
    pthread_mutex_t lock;
    size_t capacity;
    bool closed;
    GQueue waiting, running; /* Of Ticket. */
} Admission;

/* One request's place in the queue, and then its slot. */
typedef struct {
    GList link;
    int socket;
    bool admitted;
    pthread_cond_t *woken; /* NULL unless it is waiting. */
    RhoTask *task;
    gint64 deadline; /* When its connection is reset, on the monotonic clock. */
} Ticket;

void admission_init(Admission *admission, size_t capacity);
void admission_clear(Admission *admission);

/* Waits up to `seconds` for a slot. False on a time-out, or after admission_close(). */
bool admission_enter(Admission *admission, Ticket *ticket, int socket, double seconds);

/* Registers the task to cancel, which must live until admission_leave(), and its time limit or 0.
 */
void admission_watch(Admission *admission, Ticket *ticket, RhoTask *task, double seconds);

/* Does nothing for a ticket that holds no slot. */
void admission_leave(Admission *admission, Ticket *ticket);

/* Cancels the task of each client that has disconnected, and resets the connection of each slow
 * reader that still holds a slot well after its time limit. */
void admission_reap(Admission *admission);

/* Cancels every running task, and rejects waiting and future requests. */
void admission_close(Admission *admission);

void admission_count(Admission *admission, size_t *running, size_t *waiting);
