/* The inside of a RhoEndpoint. <rhopath/remote.h> describes the settings. */
#pragma once

#include "rhopath/remote.h"

typedef enum {
    CHOICE_AUTO,
    CHOICE_YES,
    CHOICE_NO,
} Choice;

typedef enum {
    SCHEMA_AUTO,
    SCHEMA_FETCH,
    SCHEMA_GIVEN,
    SCHEMA_STORE,
} SchemaSource;

#define ROWS_UNKNOWN ((size_t)0)
#define ROWS_UNLIMITED SIZE_MAX

struct RhoEndpoint {
    char *url, *name;
    char *dataset; /* The protocol's parameters, out of `url` and each after an ampersand. */
    GPtrArray *named_graphs; /* Those that they name, as terms. */
    char *contact;           /* For the User-Agent header; may be empty. */
    bool is_loopback;
    char *credentials; /* What the names in the environment start with; NULL for none. */
    bool follows_redirects;
    double connect_timeout, timeout, max_retry_wait;
    size_t retries, schema_limit, fetch_limit, max_values, max_rows;
    unsigned schema;                           /* A SchemaSource. */
    unsigned recursive_paths, nested_patterns; /* Each a Choice. */
    unsigned duplicates, stable_blanks;        /* Each a truth value. */
};
