/* The fuzz targets. Each takes any bytes, aborts if a promise about them is broken, and returns
 * whether they were accepted as valid. docs/fuzzing.md lists the promises. */
#pragma once

#include "engine/base/error.h"
#include "engine/rdf/term.h"

typedef bool (*FuzzTarget)(Span input);

bool fuzz_lines(Span input);
bool fuzz_turtle(Span input);
bool fuzz_turtle_readers(Span input);
bool fuzz_documents(Span input);
bool fuzz_snapshots(Span input);
bool fuzz_queries(Span input);
bool fuzz_rules(Span input);
bool fuzz_settings(Span input);
bool fuzz_replies(Span input);

/* The target that $RHOPATH_FUZZ_TARGET names. From then on a warning of GLib aborts. */
FuzzTarget fuzz_start(void);

#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition))                                                                          \
            g_error(__VA_ARGS__);                                                                  \
    } while (0)

/* Requires an error exactly where there is no success, and one fit to show. Returns `succeeded`. */
bool check_outcome(bool succeeded, const GError *error);

/* The bytes as a file, in memory. */
typedef struct {
    int descriptor;
    char path[sizeof "/proc/self/fd/2147483647"];
} MemoryFile;

MemoryFile memory_file_open(Span bytes);
void memory_file_close(MemoryFile *file);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MemoryFile, memory_file_close)
