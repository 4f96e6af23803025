#include "app/cli/output.h"

#include "app/cli/interrupt.h"
#include "app/common/usage.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BUFFER_BYTES = 1 << 18
};

struct Output {
    int fd;
    char *name;      /* For messages. */
    char *target;    /* What to replace; NULL where the bytes go straight to their place. */
    char *temporary; /* The file's name until output_commit() renames it. */
    bool unnamed;    /* Opened with O_TMPFILE and not linked yet, so a kill leaves no file. */
};

static bool fail(const Output *output, GError **error)
{
    int cause = errno;
    g_set_error(error, G_FILE_ERROR, (int)g_file_error_from_errno(cause), "cannot write %s: %s",
                output->name, g_strerror(cause));
    return false;
}

static bool is_standard_output(const char *path)
{
    return !path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

static void open_temporary(Output *output, const char *path)
{
    char *resolved = realpath(path, NULL);
    output->target = g_strdup(resolved ? resolved : path);
    free(resolved);
    g_autofree char *folder = g_path_get_dirname(output->target);
    output->temporary = g_strdup_printf("%s/.rhopath-%08x.tmp", folder, g_random_int());
    interrupt_guard_file(output->temporary);
    if (access("/proc/self/fd", F_OK) == 0)
        output->fd = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    output->unnamed = output->fd >= 0;
    if (!output->unnamed)
        output->fd = open(output->temporary, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
}

Output *output_open(const char *path, GError **error)
{
    g_autoptr(Output) output = g_new0(Output, 1);
    output->fd = -1;
    output->name = g_strdup(is_standard_output(path) ? "standard output" : path);
    struct stat old;
    bool exists = !is_standard_output(path) && stat(path, &old) == 0;
    if (is_standard_output(path))
        output->fd = dup(STDOUT_FILENO);
    else if (exists && !S_ISREG(old.st_mode))
        output->fd = open(path, O_WRONLY | O_CLOEXEC);
    else
        open_temporary(output, path);
    if (output->fd < 0 || (exists && output->target && fchmod(output->fd, old.st_mode) != 0)) {
        fail(output, error);
        return NULL;
    }
    return g_steal_pointer(&output);
}

void output_free(Output *output)
{
    if (!output)
        return;
    if (output->fd >= 0 && output->temporary && !output->unnamed)
        unlink(output->temporary);
    if (output->temporary)
        interrupt_end_guard();
    if (output->fd >= 0)
        close(output->fd);
    g_free(output->name);
    g_free(output->target);
    g_free(output->temporary);
    g_free(output);
}

bool output_write(Output *output, const char *bytes, size_t length, GError **error)
{
    while (length) {
        ssize_t written = write(output->fd, bytes, length);
        if (written >= 0) {
            bytes += written;
            length -= (size_t)written;
        } else if (errno == EAGAIN) {
            g_poll(&(GPollFD){output->fd, G_IO_OUT}, 1, -1);
        } else if (errno != EINTR) {
            return fail(output, error);
        }
    }
    return true;
}

bool output_commit(Output *output, GError **error)
{
    if (!output->target)
        return true;
    g_autofree char *self = g_strdup_printf("/proc/self/fd/%d", output->fd);
    if (fsync(output->fd) != 0 ||
        (output->unnamed &&
         linkat(AT_FDCWD, self, AT_FDCWD, output->temporary, AT_SYMLINK_FOLLOW) != 0))
        return fail(output, error);
    output->unnamed = false;
    if (rename(output->temporary, output->target) != 0)
        return fail(output, error);
    interrupt_end_guard();
    g_clear_pointer(&output->temporary, g_free);
    return true;
}

bool output_text(const char *path, const char *text, GError **error)
{
    g_autoptr(Output) output = output_open(path, error);
    return output && output_write(output, text, strlen(text), error) &&
           output_commit(output, error);
}

bool output_results(Output *output, RhoResults *results, Console *console, GError **error)
{
    g_autofree char *buffer = g_malloc(BUFFER_BYTES);
    bool terminal = isatty(output->fd);
    gssize length;
    while ((length = rho_results_read(results, buffer, BUFFER_BYTES, error)) > 0) {
        if (terminal)
            console_clear(console);
        if (!output_write(output, buffer, (size_t)length, error))
            return false;
    }
    return length == 0 && output_commit(output, error);
}

static RhoFormat usual_format(bool terminal, bool graph, bool quads)
{
    if (quads)
        return terminal ? RHO_FORMAT_TRIG : RHO_FORMAT_NQUADS;
    if (graph)
        return terminal ? RHO_FORMAT_TURTLE : RHO_FORMAT_NTRIPLES;
    return terminal ? RHO_FORMAT_TABLE : RHO_FORMAT_TSV;
}

/* Extensions that promise a format, which is not the one that the file then gets. */
static void warn_of_extension(const char *dot, RhoFormat format, Console *console)
{
    static const char *const others[] = {".jsonld", ".owl",  ".hdt",  ".trix",    ".srj",
                                         ".srx",    ".xlsx", ".html", ".parquet", NULL};
    if (!console || !dot || !g_strv_contains(others, dot))
        return;
    g_autofree char *text = g_strdup_printf("%s is not the name of a format, so the file holds %s; "
                                            "-f chooses another",
                                            dot, rho_format_media_type(format));
    console_message(RHO_MESSAGE_WARNING, text, console);
}

bool output_choose_format(const char *name, const char *path, bool graph, bool quads,
                          Console *console, RhoFormat *format, GError **error)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    if (dot && (strcmp(dot, ".gz") == 0 || strcmp(dot, ".zst") == 0))
        return usage_error(error, "-o does not compress; pipe the output through gzip or zstd");
    if (name && !rho_format_from_name(name, format, error))
        return false;
    if (!name && !(dot && rho_format_from_name(dot + 1, format, NULL))) {
        *format = usual_format(is_standard_output(path) && isatty(STDOUT_FILENO), graph, quads);
        warn_of_extension(dot, *format, console);
    }
    if (!name && graph && *format == RHO_FORMAT_XML)
        *format = RHO_FORMAT_RDFXML;
    if (graph && !rho_format_is_graph(*format))
        return usage_error(error, "the result is a graph: -f takes ttl, nt, nq, trig or rdf");
    if (!graph && rho_format_is_graph(*format))
        return usage_error(error, "the result is rows: -f takes table, tsv, csv, json or xml");
    return true;
}

bool output_choose_report(const char *name, RhoReport *report, GError **error)
{
    *report = g_strcmp0(name, "json") == 0 ? RHO_REPORT_JSON : RHO_REPORT_TABLE;
    return !name || *report == RHO_REPORT_JSON || g_str_equal(name, "table") ||
           usage_error(error, "-f takes table or json, not '%s'", name);
}
