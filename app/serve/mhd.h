/* The libmicrohttpd library, loaded with dlopen() on first use: linking it and its TLS
 * libraries would slow the start of every other command. */
#pragma once

#include <microhttpd.h>

#define MHD_LIBRARY "libmicrohttpd.so.12"

/* clang-format off */
#define MHD_FUNCTIONS(X)                                                                           \
    X(start_daemon) X(quiesce_daemon) X(stop_daemon)                                               \
    X(get_connection_info) X(set_connection_option) X(http_unescape)                               \
    X(lookup_connection_value) X(get_connection_values) X(get_connection_values_n)                 \
    X(create_response_from_buffer) X(create_response_from_buffer_with_free_callback)               \
    X(create_response_from_callback) X(add_response_header) X(get_response_header)                 \
    X(queue_response) X(destroy_response)
/* clang-format on */

typedef struct {
#define MHD_FIELD(name) __typeof__(MHD_##name) *name;
    MHD_FUNCTIONS(MHD_FIELD)
#undef MHD_FIELD
} Microhttpd;

/* NULL if the library is not installed. */
const Microhttpd *mhd(void);
