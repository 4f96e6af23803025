/* The settings of the server. Times are in seconds, and sizes in bytes. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum {
    SERVER_STACK_BYTES = 8 << 20 /* For each thread: the library's nesting limits assume it. */
};

typedef struct {
    char *host;
    size_t port;
    char **allow_hosts; /* Names accepted in the Host header, or NULL. */
    char **cors;        /* Origins that may read responses, or NULL. */
    char **services;    /* Endpoints that SERVICE may call, or NULL. */
    const char *base;   /* The base IRI of queries, borrowed; NULL for the endpoint's URL. */
    bool allow_update;
    bool no_page;
    bool quiet; /* Notes are not logged. Replies still carry them. */
    /* A copy of a note's text, with the options that carry out its RhoRemedy bits. */
    char *(*advise)(const char *text, unsigned remedies);
    double refresh; /* Between reloads; 0 for never. */
    double timeout; /* For each query; 0 for no limit. */
    double wait;    /* In the admission queue. */
    double idle;    /* Before a silent connection is closed. */
    double drain;   /* For requests in progress at shutdown. */
    size_t max_memory, max_body, max_queries, max_connections;
} ServerSettings;

void settings_clear(ServerSettings *settings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ServerSettings, settings_clear)
