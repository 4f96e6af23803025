#include "tests/fuzz/targets.h"

#include <sys/mman.h>
#include <unistd.h>

static const struct {
    const char *name;
    FuzzTarget run;
} TARGETS[] = {
    {"lines", fuzz_lines},
    {"turtle", fuzz_turtle},
    {"documents", fuzz_documents},
    {"snapshots", fuzz_snapshots},
    {"queries", fuzz_queries},
    {"rules", fuzz_rules},
    {"settings", fuzz_settings},
    {"replies", fuzz_replies},
    {"turtle_readers", fuzz_turtle_readers},
};

FuzzTarget fuzz_start(void)
{
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    for (size_t i = 0; i < G_N_ELEMENTS(TARGETS); i++)
        if (g_strcmp0(g_getenv("RHOPATH_FUZZ_TARGET"), TARGETS[i].name) == 0)
            return TARGETS[i].run;
    g_error("RHOPATH_FUZZ_TARGET names no target");
}

bool check_outcome(bool succeeded, const GError *error)
{
    REQUIRE(succeeded == !error, "%s", error ? error->message : "a failure without an error");
    REQUIRE(!error || (error->domain == RHO_ERROR && *error->message &&
                       g_utf8_validate(error->message, -1, NULL)),
            "an error that is not fit to show: %s", error->message);
    return succeeded;
}

MemoryFile memory_file_open(Span bytes)
{
    MemoryFile file = {memfd_create("input", MFD_CLOEXEC)};
    REQUIRE(write(file.descriptor, bytes.data, bytes.length) == (gssize)bytes.length,
            "cannot make a file in memory");
    g_snprintf(file.path, sizeof file.path, "/proc/self/fd/%d", file.descriptor);
    return file;
}

void memory_file_close(MemoryFile *file)
{
    close(file->descriptor);
}
