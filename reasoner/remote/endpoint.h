/* The inside of a RhoEndpoint. <rhopath/remote.h> describes the settings. */
#pragma once

#include "reasoner/remote/store_url.h"
#include "rhopath/remote.h"

typedef enum {
    TRISTATE_AUTO,
    TRISTATE_YES,
    TRISTATE_NO,
} Tristate;

typedef enum {
    SCHEMA_AUTO,
    SCHEMA_FETCH,
    SCHEMA_GIVEN,
    SCHEMA_STORE,
} SchemaSource;

typedef enum {
    AUTH_AUTO,
    AUTH_BASIC,
    AUTH_DIGEST,
} AuthScheme;

#define ROWS_UNKNOWN ((size_t)0)
#define ROWS_UNLIMITED SIZE_MAX

struct RhoEndpoint {
    StoreUrl query;
    StoreUrl update;            /* All zero unless updates have a URL of their own. */
    const char *name, *dataset; /* Those of `query`. */
    GPtrArray *default_graphs;  /* Its default-graph-uri values, as terms. */
    GPtrArray *named_graphs;    /* Its named-graph-uri values, as terms. */
    unsigned parameters_in_url; /* A truth value. */

    char *credentials;  /* The prefix of the environment variables, or NULL. */
    unsigned auth;      /* An AuthScheme. */
    GPtrArray *headers; /* Extra header lines, before their variables are expanded. */
    /* Each is empty if it is not set. */
    char *contact, *ca_file, *client_cert, *client_key, *aws_sigv4;

    bool follows_redirects;
    double connect_timeout, timeout, max_retry_wait;
    size_t retries, schema_limit, fetch_limit, max_values, max_rows;
    unsigned schema;                           /* A SchemaSource. */
    unsigned recursive_paths, nested_patterns; /* Each a Choice. */
    unsigned duplicates, stable_blanks;        /* Each a truth value. */
};

/* Each is as its rho_ namesake. */
RhoEndpoint *endpoint_new(const char *url, GError **error);
void endpoint_free(RhoEndpoint *endpoint);
bool endpoint_set(RhoEndpoint *endpoint, const char *name, const char *value, GError **error);
const char *endpoint_setting_name(size_t index);
