/* A store's URL, split into the parts that travel separately. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    char *name;            /* The scheme, host, port and path: fit for a log. */
    char *origin;          /* The scheme, host and port, normalised for comparison. */
    char *user, *password; /* Decoded; each may be NULL. */
    char *dataset;         /* The graph parameters, each after an ampersand. */
    char *parameters;      /* The others, in the same way. They may hold a key. */
    bool is_loopback;
} StoreUrl;

/* False unless `text` is an http or https URL. */
bool store_url_parse(StoreUrl *url, const char *text);
void store_url_clear(StoreUrl *url);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StoreUrl, store_url_clear)

/* The IRIs that the graph parameter `name` has, as terms. */
GPtrArray *store_url_graphs(const StoreUrl *url, const char *name);
