#include "engine/expr/scratch.h"

enum {
    BLOCK_BYTES = 2048
};

struct ScratchBlock {
    ScratchBlock *previous;
    size_t size;
    char bytes[];
};

bool scratch_poll(Scratch *scratch)
{
    if (scratch->buffer && scratch->buffer->len > scratch->buffer_bytes) {
        budget_charge(scratch->budget, scratch->buffer->len - scratch->buffer_bytes);
        scratch->buffer_bytes = scratch->buffer->len;
    }
    scratch->work = 0;
    scratch->failed |= !budget_ok(scratch->budget);
    return !scratch->failed;
}

static void push_block(Scratch *scratch, size_t size)
{
    if (!budget_charge(scratch->budget, size))
        scratch->failed = true;
    scratch_work(scratch, size);
    ScratchBlock *block = g_malloc(sizeof *block + size);
    *block = (ScratchBlock){scratch->block, size};
    scratch->block = block;
    scratch->used = 0;
}

static void pop_block(Scratch *scratch)
{
    ScratchBlock *block = scratch->block;
    scratch->block = block->previous;
    budget_release(scratch->budget, block->size);
    g_free(block);
}

char *scratch_alloc(Scratch *scratch, size_t length)
{
    if (!scratch->block || length >= scratch->block->size - scratch->used)
        push_block(scratch, MAX(length + 1, BLOCK_BYTES));
    char *text = scratch->block->bytes + scratch->used;
    scratch->used += length + 1;
    text[length] = '\0';
    return text;
}

Span scratch_copy(Scratch *scratch, Span text)
{
    char *copy = scratch_alloc(scratch, text.length);
    if (text.length)
        memcpy(copy, text.data, text.length);
    return (Span){copy, text.length};
}

GString *scratch_buffer(Scratch *scratch)
{
    if (!scratch->buffer)
        scratch->buffer = g_string_new(NULL);
    return g_string_truncate(scratch->buffer, 0);
}

Span scratch_copy_buffer(Scratch *scratch)
{
    return scratch_copy(scratch, (Span){scratch->buffer->str, scratch->buffer->len});
}

bool scratch_allows(Scratch *scratch, size_t length)
{
    if (length <= MAX_STRING_BYTES)
        return true;
    scratch_fail(scratch, g_error_new(RHO_ERROR, RHO_ERROR_LIMIT,
                                      "an expression builds a string of over %d MiB",
                                      MAX_STRING_BYTES >> 20));
    return false;
}

void scratch_fail(Scratch *scratch, GError *error)
{
    scratch->failed = true;
    budget_fail(scratch->budget, error);
}

void scratch_reset(Scratch *scratch)
{
    while (scratch->block && (scratch->block->previous || scratch->block->size > BLOCK_BYTES))
        pop_block(scratch);
    scratch->used = 0;
}

void scratch_clear(Scratch *scratch)
{
    while (scratch->block)
        pop_block(scratch);
    if (scratch->buffer)
        g_string_free(g_steal_pointer(&scratch->buffer), TRUE);
    budget_release(scratch->budget, scratch->buffer_bytes);
    scratch->buffer_bytes = 0;
}
