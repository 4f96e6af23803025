#include "app/cli/console.h"

#include "app/cli/advice.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    PROGRESS_DELAY = G_USEC_PER_SEC,
    PROGRESS_INTERVAL = G_USEC_PER_SEC / 10,
    USUAL_COLUMNS = 80,
};

void console_start(Console *console, bool stats, size_t max_bytes)
{
    gint64 now = g_get_monotonic_time();
    *console = (Console){
        .stats = stats,
        .terminal = isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0,
        .max_bytes = max_bytes,
        .started = now,
        .step_started = now,
        .next_progress = now + PROGRESS_DELAY,
    };
}

void console_clear(Console *console)
{
    if (console->progress_shown)
        (void)fputs("\r\033[K", stderr);
    console->progress_shown = false;
}

void console_print(Console *console, const char *format, ...)
{
    console_clear(console);
    va_list args;
    va_start(args, format);
    (void)vfprintf(stderr, format, args);
    va_end(args);
}

/* The line is cut to the terminal's width, since one that wraps cannot be erased. */
static void show_progress(Console *console, const char *text)
{
    gint64 now = g_get_monotonic_time();
    if (!console->terminal || now < console->next_progress)
        return;
    struct winsize size;
    bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    glong width = MIN(g_utf8_strlen(valid, -1), (known ? size.ws_col : USUAL_COLUMNS) - 1);
    (void)fprintf(stderr, "\r%.*s\033[K", (int)(g_utf8_offset_to_pointer(valid, width) - valid),
                  valid);
    console->progress_shown = true;
    console->next_progress = now + PROGRESS_INTERVAL;
}

void console_message(RhoMessageKind kind, const char *text, void *console)
{
    if (kind == RHO_MESSAGE_PROGRESS)
        show_progress(console, text);
    else
        console_print(console, "rhopath: warning: %s\n", text);
}

void console_note(const char *text, unsigned remedies, void *console)
{
    g_autofree char *line = advice_added(text, remedies);
    console_print(console, "rhopath: note: %s\n", line);
}

void console_step(Console *console, const char *name, const char *format, ...)
{
    if (!console->stats)
        return;
    va_list args;
    va_start(args, format);
    g_autofree char *outcome = g_strdup_vprintf(format, args);
    va_end(args);
    gint64 now = g_get_monotonic_time();
    console_print(console, "%-8s %9.3f s  %s\n", name,
                  (double)(now - console->step_started) / G_USEC_PER_SEC, outcome);
    console->step_started = now;
}

void console_finish(Console *console)
{
    console_clear(console);
    struct rusage usage;
    if (!console->stats || getrusage(RUSAGE_SELF, &usage) != 0)
        return;
    g_autofree char *limit = console->max_bytes
                                 ? g_strdup_printf("limit %zu MiB", console->max_bytes >> 20U)
                                 : g_strdup("no limit");
    console->step_started = console->started;
    console_step(console, "total", "peak memory %ld MiB (%s)", usage.ru_maxrss / 1024, limit);
}
