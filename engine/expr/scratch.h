/* A bump allocator for the intermediate values of an expression, reset after each row. It also
 * counts the bytes that are processed, and polls the budget by them. */
#pragma once

#include "engine/base/budget.h"
#include "engine/rdf/term.h"

enum {
    MAX_STRING_BYTES = 256 << 20, /* Of a string that an expression builds. */
    BYTES_PER_POLL = 64 << 10,
    SHORT_TEXT_BYTES = 256,
};

typedef struct ScratchBlock ScratchBlock;

/* Starts as `(Scratch){.budget = budget}`. */
typedef struct {
    Budget *budget;
    bool failed; /* A limit was passed, and the budget has the reason. */
    ScratchBlock *block;
    size_t used; /* Of `block`. */
    GString *buffer;
    size_t buffer_bytes; /* Of `buffer`, charged to the budget. */
    size_t work;         /* Bytes since the last poll. */
} Scratch;

/* Charges the buffer's growth, and returns whether the work may go on. */
bool scratch_poll(Scratch *scratch);

/* Counts some work, in bytes, and polls now and then. */
static inline bool scratch_work(Scratch *scratch, size_t bytes)
{
    scratch->work += bytes;
    return scratch->work < BYTES_PER_POLL ? !scratch->failed : scratch_poll(scratch);
}

/* scratch_work() for a long text. A short one is free: callers also poll by rows. */
static inline bool scratch_read(Scratch *scratch, size_t length)
{
    return G_LIKELY(length <= SHORT_TEXT_BYTES) || scratch_work(scratch, length);
}

/* Room for `length` bytes of text and a NUL, which is in place. */
char *scratch_alloc(Scratch *scratch, size_t length);
Span scratch_copy(Scratch *scratch, Span text);

/* An empty buffer to build one text in. It is the same buffer each time. */
GString *scratch_buffer(Scratch *scratch);

/* A copy of the buffer's text. */
Span scratch_copy_buffer(Scratch *scratch);

/* Whether a string may be this long. If not, it fails the budget. */
bool scratch_allows(Scratch *scratch, size_t length);

/* Fails the budget with `error`, which it takes. */
void scratch_fail(Scratch *scratch, GError *error);

/* Frees every text, and keeps a little memory for the next ones. */
void scratch_reset(Scratch *scratch);
void scratch_clear(Scratch *scratch);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Scratch, scratch_clear)
