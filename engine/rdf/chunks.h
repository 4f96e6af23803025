/* An ordered parallel pipeline for parsing: split, parse, merge. A worker reads the next chunk,
 * parses it into a batch, and merges that into the document. Reading and merging are serial and in
 * document order; parsing is parallel. Time is O(n), and each worker holds at most 3 chunks.
 *
 * Example: if chunk 2 is parsed before chunk 1, its worker keeps it and starts on chunk 3, and
 * merges it once chunk 1 is merged. So ids and error messages do not depend on timing. */
#pragma once

#include "engine/rdf/document.h"

enum {
    CHUNK_BYTES = 1 << 18,     /* More only where a statement is longer. */
    CHUNK_MAX_BYTES = 1 << 30, /* The limit on a statement. */
    CHUNK_PADDING = 128,       /* Line ends after the text, so that scanners need no bounds. */
    CHUNK_MAX_ERRORS = 5,
};

typedef struct {
    size_t offset;
    RhoErrorCode code;
    char *message; /* NULL where the bytes are not UTF-8. */
} ParseError;

typedef struct {
    char *text;
    size_t length;
    void *context; /* Passed from the parser's `split` to its `parse`, which frees it. */

    Batch batch;
    size_t n_lines;
    size_t n_errors; /* The first few are kept. */
    ParseError errors[CHUNK_MAX_ERRORS];
} Chunk;

/* Takes the error's message. */
void chunk_add_error(Chunk *chunk, ParseError parse_error);

/* What to charge for a parser's working copies of a text. Copies of a usual chunk count as fixed
 * buffers; only a long statement makes them grow. */
static inline size_t chunk_copy_bytes(size_t length, size_t n_copies)
{
    return length > CHUNK_BYTES ? n_copies * (length - CHUNK_BYTES) : 0;
}

typedef struct {
    /* Shortens the chunk to complete statements; false if there are none yet. Runs in order. */
    bool (*split)(void *state, Chunk *chunk, bool last);
    /* Fills in the batch, the errors and the number of lines. Runs on any thread. It is NULL if
     * `split` does the parsing, and then everything runs on the caller's thread. */
    void (*parse)(void *state, Chunk *chunk);
    void *state;
    bool skip_errors;   /* Each error is a skipped line, and reading goes on. */
    const char *advice; /* Or NULL. Appended to the message of a fatal error. */
    unsigned remedies;  /* The RhoRemedy bits of that advice. */
} ChunkParser;

bool chunks_read(Document *document, Stream *text, const ChunkParser *parser, GError **error);
