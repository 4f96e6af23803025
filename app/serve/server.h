/* The state that all requests share. */
#pragma once

#include "app/serve/admission.h"
#include "app/serve/generations.h"
#include "app/serve/listener.h"
#include "app/serve/notes.h"
#include "app/serve/overload.h"
#include "app/serve/settings.h"

typedef struct {
    const ServerSettings *settings;
    Listener *listener;
    Generations *generations;
    Admission admission;
    Overload overload;
    NoteLog notes;
    struct MHD_Daemon *daemon;
    unsigned idle_seconds;    /* `settings->idle`, as libmicrohttpd takes it. */
    atomic_size_t n_requests; /* In progress. */
    atomic_size_t n_started;  /* Since the server started. */
    atomic_bool draining;
} Server;
