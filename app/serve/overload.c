#include "app/serve/overload.h"

#include "app/serve/log.h"

#include <fcntl.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

enum {
    LOG_INTERVAL = 10 * G_USEC_PER_SEC,
    LINGER_MILLISECONDS = 500,
    MAX_LINGERING = 32, /* Within the descriptors that daemon.c keeps from clients. */
};

static const char NO_THREAD_REPLY[] = "HTTP/1.1 503 Service Unavailable\r\n"
                                      "Connection: close\r\n"
                                      "Retry-After: 1\r\n"
                                      "Content-Type: text/plain; charset=utf-8\r\n"
                                      "Content-Length: 33\r\n"
                                      "\r\n"
                                      "the server cannot start a thread\n";

typedef struct {
    Overload *overload;
    int socket;
} Lingering;

static void count_refusal(RefusalCount *count, const char *reason)
{
    count->total++;
    gint64 now = g_get_monotonic_time();
    if (now < count->next_line)
        return;
    count->next_line = now + LOG_INTERVAL;
    log_line("refused a connection (%zu so far): %s", count->total, reason);
}

static gboolean end_lingering(void *data)
{
    const Lingering *lingering = data;
    (void)recv(lingering->socket, NULL, G_MAXINT, MSG_DONTWAIT | MSG_TRUNC); /* Discards. */
    (void)close(lingering->socket);
    atomic_fetch_sub(&lingering->overload->n_lingering, 1);
    return G_SOURCE_REMOVE;
}

/* A lingering close (RFC 9112, section 9.6): closing before the request has arrived would reset
 * the connection, and the client might lose the reply. So a duplicate stays open for a while. */
static void reply_without_thread(Overload *overload)
{
    int socket = overload->newest_socket;
    (void)send(socket, NO_THREAD_REPLY, strlen(NO_THREAD_REPLY), MSG_DONTWAIT | MSG_NOSIGNAL);
    (void)shutdown(socket, SHUT_WR);
    bool room = atomic_load(&overload->n_lingering) < MAX_LINGERING;
    Lingering lingering = {overload, room ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1};
    if (lingering.socket < 0)
        return;
    atomic_fetch_add(&overload->n_lingering, 1);
    g_timeout_add_full(G_PRIORITY_DEFAULT, LINGER_MILLISECONDS, end_lingering,
                       g_memdup2(&lingering, sizeof lingering), g_free);
}

void overload_on_connection(void *overload, struct MHD_Connection *connection, void **context,
                            enum MHD_ConnectionNotificationCode event)
{
    if (event == MHD_CONNECTION_NOTIFY_STARTED)
        ((Overload *)overload)->newest_socket =
            mhd()->get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

/* The message about a thread comes after the connection is announced, and before it is closed. */
void overload_on_message(void *overload, const char *format, va_list args)
{
    Overload *state = overload;
    if (g_str_has_prefix(format, "Failed to create a new thread") ||
        g_str_has_prefix(format, "Failed to create a thread")) {
        count_refusal(&state->no_thread, "the system has no thread for it (ulimit -u, ulimit -v)");
        reply_without_thread(state);
    } else if (g_str_has_prefix(format, "Server reached connection limit")) {
        count_refusal(&state->too_many, "as many are open as max-connections allows");
    }
}
