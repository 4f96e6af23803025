/* Clean-up when a signal ends the command: SIGINT, SIGTERM, SIGHUP, SIGQUIT, or the SIGALRM of the
 * time limit. The signal still has its usual effect afterwards, so a shell sees the usual status.
 * One that was ignored, as under nohup, stays ignored. One guard can be active at a time. */
#pragma once

#include <rhopath/rhopath.h>

/* A signal removes this file, which need not exist yet. `path` must outlive the guard. */
void interrupt_guard_file(const char *path);

/* A signal cancels the task, so that the library removes its own temporary file, and takes effect
 * in interrupt_end_guard(). A second one takes effect at once. */
void interrupt_guard_task(RhoTask *task);

void interrupt_end_guard(void);
