#include "app/serve/main_loop.h"

#include "app/serve/daemon.h"
#include "app/serve/log.h"

#include <glib-unix.h>
#include <malloc.h>

enum {
    TICK_MILLISECONDS = 50,
    /* Without these, glibc gives a small query's memory back to the system and faults it in again
     * for the next, which takes longer than the query. */
    MMAP_THRESHOLD = 1 << 20,
    TRIM_THRESHOLD = 4 << 20,
    IDLE_TICKS = 20, /* Ticks without a request, after which free memory is returned. */
};

typedef struct {
    Server *server;
    GMainLoop *loop;
    double next_refresh, end_of_drain; /* On the clock of now(). */
    size_t n_started, idle_ticks;      /* As of the last tick. */
} MainLoop;

static double now(void)
{
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static void plan_refresh(MainLoop *state)
{
    double interval = state->server->settings->refresh;
    state->next_refresh = interval > 0 ? now() + interval : G_MAXDOUBLE;
}

static gboolean on_hang_up(void *state)
{
    ((MainLoop *)state)->next_refresh = 0;
    return G_SOURCE_CONTINUE;
}

/* The first signal lets the requests in progress finish. A second does not wait for them. */
static gboolean on_terminate(void *data)
{
    MainLoop *state = data;
    Server *server = state->server;
    if (atomic_load(&server->draining)) {
        state->end_of_drain = 0;
    } else {
        state->end_of_drain = now() + server->settings->drain;
        daemon_drain(server);
        log_line("shutting down");
    }
    return G_SOURCE_CONTINUE;
}

static void trim_when_idle(MainLoop *state)
{
    size_t n_started = atomic_load(&state->server->n_started);
    bool idle = n_started == state->n_started && !atomic_load(&state->server->n_requests);
    state->n_started = n_started;
    state->idle_ticks = idle ? state->idle_ticks + 1 : 0;
    if (state->idle_ticks == IDLE_TICKS)
        malloc_trim(0);
}

static gboolean on_tick(void *data)
{
    MainLoop *state = data;
    Server *server = state->server;
    admission_reap(&server->admission);
    trim_when_idle(state);
    if (atomic_load(&server->draining)) {
        if (!atomic_load(&server->n_requests) || now() >= state->end_of_drain)
            g_main_loop_quit(state->loop);
    } else if (now() >= state->next_refresh && generations_refresh(server->generations)) {
        plan_refresh(state);
    }
    return G_SOURCE_CONTINUE;
}

/* The signal handlers are never removed, so that a late signal does not change the exit status. */
static void handle_events(MainLoop *state)
{
    Server *server = state->server;
    g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
    state->loop = loop;
    plan_refresh(state);
    g_unix_signal_add(SIGTERM, on_terminate, state);
    g_unix_signal_add(SIGINT, on_terminate, state);
    g_timeout_add(TICK_MILLISECONDS, on_tick, state);
    log_line("listening on %s/sparql", server->listener->url);
    if (!server->settings->no_page)
        log_line("the page is at %s/", server->listener->url);
    g_main_loop_run(loop);
}

static bool serve(MainLoop *state, GError **error)
{
    mallopt(M_MMAP_THRESHOLD, MMAP_THRESHOLD);
    mallopt(M_TRIM_THRESHOLD, TRIM_THRESHOLD);
    /* Threads are spread over the arenas, and in time each arena grows to the most that any queries
     * have needed. By default there are eight for each core, and queries spend little time in
     * them. */
    mallopt(M_ARENA_MAX, (int)(g_get_num_processors() + 1) / 2);
    if (!daemon_start(state->server, error))
        return false;
    handle_events(state);
    daemon_stop(state->server);
    return true;
}

bool main_loop_run(const ServerSettings *settings, GenerationLoader loader, RhoTask *task,
                   GError **error)
{
    g_auto(Listener) listener = {.socket = -1};
    if (!listener_bind(&listener, settings->host, settings->port, error))
        return false;
    Generations generations;
    Server server = {.settings = settings, .listener = &listener, .generations = &generations};
    MainLoop state = {.server = &server};
    /* Installed before the first load, during which a SIGHUP would otherwise end the process. */
    g_unix_signal_add(SIGHUP, on_hang_up, &state);
    bool served = generations_open(&generations, loader, task, error) && serve(&state, error);
    generations_close(&generations);
    note_log_clear(&server.notes);
    return served;
}
