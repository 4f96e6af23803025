/* Two inputs would load as an empty document, without an error: a pipe that has been read to its
 * end, and a snapshot that `cp` has just truncated, unless its name ends in .rho. */
#include "app/cli/reload.h"

#include "app/common/usage.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SNAPSHOT_START "\x89RHO"

typedef struct {
    const char *path;
    struct stat status; /* As of the start of the load; all zero if there was no file. */
    bool was_snapshot;
} WatchedInput;

struct ReloadCheck {
    GArray *inputs;
};

static bool starts_as_snapshot(const char *path)
{
    char start[sizeof SNAPSHOT_START] = "";
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool whole = read(descriptor, start, sizeof start - 1) == sizeof start - 1;
    close(descriptor);
    return whole && strcmp(start, SNAPSHOT_START) == 0;
}

static void look_at(WatchedInput *input)
{
    if (stat(input->path, &input->status) != 0)
        input->status = (struct stat){0};
    if (S_ISREG(input->status.st_mode) && starts_as_snapshot(input->path))
        input->was_snapshot = true;
}

ReloadCheck *reload_check_new(const Options *options)
{
    ReloadCheck *check = g_new(ReloadCheck, 1);
    check->inputs = g_array_new(FALSE, FALSE, sizeof(WatchedInput));
    char **const lists[] = {options->data, options->named, options->schema};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        for (char **path = lists[i]; path && *path; path++) {
            WatchedInput input = {*path};
            look_at(&input);
            g_array_append_val(check->inputs, input);
        }
    }
    return check;
}

void reload_check_free(ReloadCheck *check)
{
    if (!check)
        return;
    g_array_unref(check->inputs);
    g_free(check);
}

bool reload_check_before(ReloadCheck *check, GError **error)
{
    for (guint i = 0; i < check->inputs->len; i++) {
        WatchedInput *input = &g_array_index(check->inputs, WatchedInput, i);
        look_at(input);
        mode_t mode = input->status.st_mode;
        if (g_str_equal(input->path, "-") || (mode && !S_ISREG(mode) && !S_ISDIR(mode)))
            return usage_error(error, "'%s' can be read only once", input->path);
    }
    return true;
}

/* A rename over the file gives it another inode, and is safe at any time. */
static bool was_incomplete(const WatchedInput *input)
{
    const struct stat *before = &input->status;
    struct stat now;
    return before->st_size == 0 ||
           (stat(input->path, &now) == 0 && now.st_ino == before->st_ino &&
            (now.st_size != before->st_size || now.st_mtim.tv_sec != before->st_mtim.tv_sec ||
             now.st_mtim.tv_nsec != before->st_mtim.tv_nsec));
}

bool reload_check_after(const ReloadCheck *check, GError **error)
{
    for (guint i = 0; i < check->inputs->len; i++) {
        const WatchedInput *input = &g_array_index(check->inputs, WatchedInput, i);
        if (input->was_snapshot && was_incomplete(input)) {
            g_set_error(error, RHO_ERROR, RHO_ERROR_INPUT,
                        "%s: the snapshot is truncated, or still being written", input->path);
            return false;
        }
    }
    return true;
}
