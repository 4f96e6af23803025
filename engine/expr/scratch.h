/* A bump allocator for the intermediate values of an expression, reset after each row. */
#pragma once

#include "engine/base/budget.h"
#include "engine/rdf/term.h"

enum {
    MAX_STRING_BYTES = 256 << 20 /* Of a string that an expression builds. */
};

typedef struct ScratchBlock ScratchBlock;

/* Starts as `(Scratch){.budget = budget}`. */
typedef struct {
    Budget *budget;
    bool failed; /* A limit was passed, and the budget has the reason. */
    ScratchBlock *block;
    size_t used; /* Of `block`. */
    GString *buffer;
} Scratch;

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
