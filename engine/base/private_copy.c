#include "engine/base/private_copy.h"

#include "engine/base/pages.h"
#include "engine/base/remedy.h"
#include "engine/base/temp_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    ALIGNMENT = 4096, /* The kernel copies fastest between addresses that are aligned alike. */
    ALWAYS_IN_MEMORY = 1 << 16,
};

struct PrivateCopy {
    char *bytes;
    size_t length;
    void *array; /* The allocation that holds `bytes`, or NULL if they are a mapping. */
};

static bool fits_in_memory(size_t length, const Budget *budget)
{
    guint64 physical = (guint64)sysconf(_SC_PHYS_PAGES) * (guint64)sysconf(_SC_PAGESIZE);
    return length <= ALWAYS_IN_MEMORY || length <= MIN(budget_room(budget), physical) / 2;
}

/* Returns 0 or an errno. The blocks are allocated first, or a full disk would raise SIGBUS. */
static int map_temporary(PrivateCopy *copy, const char *folder)
{
    g_autofree char *stem = g_build_filename(folder, "rhopath", NULL);
    g_auto(TempFile) file = {0};
    if (!temp_file_open(&file, stem, 0600))
        return errno;
    temp_file_unlink(&file);
    int failure = posix_fallocate(file.descriptor, 0, (off_t)copy->length);
    if (failure)
        return failure;
    copy->bytes = mmap(NULL, copy->length, PROT_READ | PROT_WRITE, MAP_SHARED, file.descriptor, 0);
    return copy->bytes == MAP_FAILED ? errno : 0;
}

PrivateCopy *private_copy_new(const char *name, size_t length, Budget *budget, GError **error)
{
    g_autofree PrivateCopy *copy = g_new0(PrivateCopy, 1);
    copy->length = length;
    if (fits_in_memory(length, budget)) {
        copy->array = pages_realloc(budget, NULL, length + ALIGNMENT);
        copy->bytes = (char *)copy->array + ALIGNMENT - (uintptr_t)copy->array % ALIGNMENT;
        return g_steal_pointer(&copy);
    }
    const char *folder = g_getenv("TMPDIR");
    folder = folder && *folder ? folder : "/var/tmp"; /* Unlike /tmp, it is seldom in memory. */
    int failure = map_temporary(copy, folder);
    if (!failure)
        return g_steal_pointer(&copy);
    error_with_remedies(error, RHO_ERROR_LIMIT, RHO_REMEDY_MORE_MEMORY,
                        "%s: cannot copy it to %s (TMPDIR): %s; a copy in memory would take more "
                        "than half of the memory limit",
                        name, folder, g_strerror(failure));
    return NULL;
}

void private_copy_free(PrivateCopy *copy)
{
    if (!copy)
        return;
    if (copy->array)
        pages_free(copy->array);
    else
        munmap(copy->bytes, copy->length);
    g_free(copy);
}

char *private_copy_bytes(const PrivateCopy *copy)
{
    return copy->bytes;
}

size_t private_copy_charge(const PrivateCopy *copy)
{
    return copy->array ? copy->length + ALIGNMENT : 0;
}
