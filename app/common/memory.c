#include "app/common/memory.h"

#include "app/common/usage.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The least of the limits in the file `name` of a control group and of those above it. */
static guint64 limit_of_group(const char *mount, const char *group, const char *name)
{
    guint64 least = G_MAXUINT64;
    g_autofree char *folder = g_strdup(group);
    for (char *end = folder + strlen(folder); end; end = strrchr(folder, '/')) {
        *end = '\0';
        g_autofree char *path = g_build_filename(mount, folder, name, NULL);
        g_autofree char *text = NULL;
        if (g_file_get_contents(path, &text, NULL, NULL) && g_ascii_isdigit(text[0]))
            least = MIN(least, g_ascii_strtoull(text, NULL, 10));
    }
    return least;
}

/* Each line of /proc/self/cgroup is ID:CONTROLLERS:GROUP; version 2 names no controllers. */
static guint64 limit_of_groups(void)
{
    guint64 least = G_MAXUINT64;
    g_autofree char *text = NULL;
    if (!g_file_get_contents("/proc/self/cgroup", &text, NULL, NULL))
        return least;
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line; line++) {
        g_auto(GStrv) fields = g_strsplit(*line, ":", 3);
        guint64 limit = G_MAXUINT64;
        if (g_strv_length(fields) == 3 && !*fields[1])
            limit = limit_of_group("/sys/fs/cgroup", fields[2], "memory.max");
        else if (g_strv_length(fields) == 3 && strcmp(fields[1], "memory") == 0)
            limit = limit_of_group("/sys/fs/cgroup/memory", fields[2], "memory.limit_in_bytes");
        least = MIN(least, limit);
    }
    return least;
}

static guint64 limit_of_process(int resource)
{
    struct rlimit limit;
    bool limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? limit.rlim_cur : G_MAXUINT64;
}

size_t memory_default_limit(void)
{
    const guint64 limits[] = {
        (guint64)sysconf(_SC_PHYS_PAGES) * (guint64)sysconf(_SC_PAGESIZE),
        limit_of_groups(),
        limit_of_process(RLIMIT_AS),
        limit_of_process(RLIMIT_DATA),
    };
    guint64 least = SIZE_MAX;
    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++)
        least = MIN(least, limits[i]);
    return least / 3 * 2;
}

bool memory_read_size(const char *text, size_t *bytes, GError **error)
{
    static const char units[] = "KMGT";
    char *end = NULL;
    double size = g_ascii_strtod(text, &end);
    end += *end == ' ';
    const char *unit = *end ? strchr(units, g_ascii_toupper(*end)) : NULL;
    if (unit) {
        size = ldexp(size, 10 * (int)(unit - units + 1));
        end += end[1] == 'i' ? 2 : 1;
    }
    end += g_ascii_toupper(*end) == 'B';
    if (!g_ascii_isdigit(text[0]) || *end || !(size < (double)SIZE_MAX))
        return usage_error(error, "--max-memory takes a size such as 500M or 8G, not '%s'", text);
    *bytes = (size_t)ceil(size);
    return true;
}
