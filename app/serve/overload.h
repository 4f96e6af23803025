/* Connections that the server has no room for: past its max-connections, or with no thread to be
 * had. libmicrohttpd closes them without calling a handler, and says so only in its own log. */
#pragma once

#include "app/serve/mhd.h"

#include <glib.h>
#include <stdarg.h>
#include <stdatomic.h>

/* Limits one kind of line in the log to one every few seconds. */
typedef struct {
    gint64 next_line; /* On the monotonic clock. */
    size_t total;
} RefusalCount;

/* Starts as all zero. Only the thread that accepts connections uses the plain fields. */
typedef struct {
    int newest_socket;
    RefusalCount no_thread, too_many;
    atomic_size_t n_lingering;
} Overload;

/* The callbacks for MHD_OPTION_NOTIFY_CONNECTION and MHD_OPTION_EXTERNAL_LOGGER. */
void overload_on_connection(void *overload, struct MHD_Connection *connection, void **context,
                            enum MHD_ConnectionNotificationCode event);
void overload_on_message(void *overload, const char *format, va_list args);
