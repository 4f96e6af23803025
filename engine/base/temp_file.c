#include "engine/base/temp_file.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

/* Only through here can a file without a name be given one. */
#define DESCRIPTORS "/proc/self/fd"

bool temp_file_open(TempFile *file, const char *stem, mode_t mode)
{
    g_autofree char *folder = g_path_get_dirname(stem);
    g_autofree char *name = g_strdup_printf("%s.tmp-%08x", stem, g_random_int());
    int descriptor =
        access(DESCRIPTORS, F_OK) == 0 ? open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, mode) : -1;
    bool linked = descriptor < 0;
    if (linked)
        descriptor = open(name, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
    if (descriptor >= 0)
        *file = (TempFile){descriptor, g_steal_pointer(&name), linked};
    return descriptor >= 0;
}

/* linkat() cannot replace a file, so the reserved name is a step on the way. */
bool temp_file_rename(TempFile *file, const char *target)
{
    g_autofree char *self = g_strdup_printf(DESCRIPTORS "/%d", file->descriptor);
    if (!file->linked && linkat(AT_FDCWD, self, AT_FDCWD, file->name, AT_SYMLINK_FOLLOW) != 0)
        return false;
    file->linked = rename(file->name, target) != 0;
    return !file->linked;
}

void temp_file_unlink(TempFile *file)
{
    if (file->linked)
        unlink(file->name);
    file->linked = false;
}

void temp_file_clear(TempFile *file)
{
    if (!file->name)
        return;
    temp_file_unlink(file);
    close(file->descriptor);
    g_clear_pointer(&file->name, g_free);
}
