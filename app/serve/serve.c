/* rhopath serve: starts the server, and then attends to signals and to the clock. */
#include "app/serve/log.h"
#include "app/serve/server.h"

#include <glib-unix.h>
#include <malloc.h>

enum {
    TICK_MILLISECONDS = 50,
    /* Without these, glibc gives a small query's memory back to the system and faults it in again
     * for the next, which takes longer than the query. */
    MMAP_THRESHOLD = 1 << 20,
    TRIM_THRESHOLD = 4 << 20,
    IDLE_TICKS = 20, /* With no request, after which spare memory does go back. */
};

typedef struct {
    Server *server;
    GMainLoop *loop;
    double next_refresh, end_of_drain; /* On the clock of now(). */
    size_t n_begun, idle_ticks;        /* As of the last tick. */
} Keeper;

static double now(void)
{
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static void plan_refresh(Keeper *keeper)
{
    double interval = keeper->server->settings->refresh;
    keeper->next_refresh = interval > 0 ? now() + interval : G_MAXDOUBLE;
}

static gboolean on_hang_up(void *keeper)
{
    ((Keeper *)keeper)->next_refresh = 0;
    return G_SOURCE_CONTINUE;
}

/* The first signal lets the requests in hand finish. A second does not wait for them. */
static gboolean on_terminate(void *data)
{
    Keeper *keeper = data;
    Server *server = keeper->server;
    if (atomic_load(&server->draining)) {
        keeper->end_of_drain = 0;
    } else {
        keeper->end_of_drain = now() + server->settings->drain;
        server_drain(server);
        log_line("shutting down");
    }
    return G_SOURCE_CONTINUE;
}

static void trim_when_idle(Keeper *keeper)
{
    size_t n_begun = atomic_load(&keeper->server->n_begun);
    bool idle = n_begun == keeper->n_begun && !atomic_load(&keeper->server->n_requests);
    keeper->n_begun = n_begun;
    keeper->idle_ticks = idle ? keeper->idle_ticks + 1 : 0;
    if (keeper->idle_ticks == IDLE_TICKS)
        malloc_trim(0);
}

static gboolean on_tick(void *data)
{
    Keeper *keeper = data;
    Server *server = keeper->server;
    gate_patrol(&server->gate);
    trim_when_idle(keeper);
    if (atomic_load(&server->draining)) {
        if (!atomic_load(&server->n_requests) || now() >= keeper->end_of_drain)
            g_main_loop_quit(keeper->loop);
    } else if (now() >= keeper->next_refresh && catalogue_refresh(server->catalogue)) {
        plan_refresh(keeper);
    }
    return G_SOURCE_CONTINUE;
}

/* The handlers of signals stay to the end, so that a late signal does not change the status. */
static void keep(Keeper *keeper)
{
    Server *server = keeper->server;
    g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
    keeper->loop = loop;
    plan_refresh(keeper);
    g_unix_signal_add(SIGTERM, on_terminate, keeper);
    g_unix_signal_add(SIGINT, on_terminate, keeper);
    g_timeout_add(TICK_MILLISECONDS, on_tick, keeper);
    log_line("listening on %s/sparql", server->listener->url);
    if (!server->settings->no_page)
        log_line("the page is at %s/", server->listener->url);
    g_main_loop_run(loop);
}

static bool serve(Keeper *keeper, GError **error)
{
    mallopt(M_MMAP_THRESHOLD, MMAP_THRESHOLD);
    mallopt(M_TRIM_THRESHOLD, TRIM_THRESHOLD);
    /* Threads are spread over the arenas, and in time each arena grows to the most that any queries
     * have needed. By default there are eight for each core, and queries spend little time in
     * them. */
    mallopt(M_ARENA_MAX, (int)(g_get_num_processors() + 1) / 2);
    if (!server_start(keeper->server, error))
        return false;
    keep(keeper);
    server_stop(keeper->server);
    return true;
}

static bool run(App *app, GError **error)
{
    g_auto(Settings) settings = {0};
    g_auto(Listener) listener = {.socket = -1};
    if (!settings_start(&settings, app, error) ||
        !listener_bind(&listener, settings.host, settings.port, error))
        return false;
    Catalogue catalogue;
    Keeper keeper = {&(Server){&settings, &listener, &catalogue}};
    /* A SIGHUP that comes during the first load is put off, for it would otherwise end the process.
     */
    g_unix_signal_add(SIGHUP, on_hang_up, &keeper);
    bool loaded = catalogue_open(&catalogue, app, error);
    console_clear(&app->console);
    bool served = loaded && serve(&keeper, error);
    catalogue_close(&catalogue);
    return served;
}

const Command serve_command = {
    {
        .name = "serve",
        .arguments = "",
        .summary = "Answer the SPARQL 1.1 Protocol, and serve a page to explore the data",
        .example = "rhopath serve -d zoo.ttl --port 7878",
        .groups = OPTIONS_INPUT | OPTIONS_ENDPOINT | OPTIONS_REASONING,
    },
    run,
};
