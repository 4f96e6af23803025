#include "engine/base/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum {
    PIPE_BYTES = 1 << 20
};

struct Stream {
    char *name;
    StreamRead read;
    void *state;
    GDestroyNotify destroy;
    char *ahead; /* Its bytes [begin, end) are peeked and not yet read. */
    size_t begin, end, capacity;
    guint64 position;
    bool ended;
};

Stream *stream_new(const char *name, StreamRead read, void *state, GDestroyNotify destroy)
{
    Stream *stream = g_new(Stream, 1);
    *stream = (Stream){.name = g_strdup(name), .read = read, .state = state, .destroy = destroy};
    return stream;
}

void stream_free(Stream *stream)
{
    if (!stream)
        return;
    stream->destroy(stream->state);
    g_free(stream->ahead);
    g_free(stream->name);
    g_free(stream);
}

const char *stream_name(const Stream *stream)
{
    return stream->name;
}

guint64 stream_position(const Stream *stream)
{
    return stream->position;
}

static gssize read_source(Stream *stream, char *buffer, size_t size, GError **error)
{
    size_t done = 0;
    while (done < size && !stream->ended) {
        gssize count = stream->read(stream->state, buffer + done, size - done, error);
        if (count < 0)
            return -1;
        stream->ended = count == 0;
        done += (size_t)count;
    }
    stream->position += done;
    return (gssize)done;
}

gssize stream_read(Stream *stream, char *buffer, size_t size, GError **error)
{
    size_t peeked = MIN(size, stream->end - stream->begin);
    if (peeked)
        memcpy(buffer, stream->ahead + stream->begin, peeked);
    stream->begin += peeked;
    gssize count = read_source(stream, buffer + peeked, size - peeked, error);
    return count < 0 ? -1 : count + (gssize)peeked;
}

const char *stream_peek(Stream *stream, size_t size, size_t *length, GError **error)
{
    *length = stream->end - stream->begin;
    if (*length >= size)
        return stream->ahead ? stream->ahead + stream->begin : "";
    if (size > stream->capacity) {
        stream->ahead = g_realloc(stream->ahead, size);
        stream->capacity = size;
    }
    memmove(stream->ahead, stream->ahead + stream->begin, *length);
    gssize count = read_source(stream, stream->ahead + *length, size - *length, error);
    stream->begin = 0;
    stream->end = *length += (size_t)MAX(count, 0);
    return count < 0 ? NULL : stream->ahead;
}

void stream_skip(Stream *stream, size_t count)
{
    stream->begin += count;
}

typedef struct {
    const char *name;
    int descriptor;
    bool owned;
} File;

static gssize read_file(void *state, char *buffer, size_t size, GError **error)
{
    const File *file = state;
    gssize count = TEMP_FAILURE_RETRY(read(file->descriptor, buffer, size));
    if (count < 0)
        error_set(error, RHO_ERROR_IO, "cannot read %s: %s", file->name, g_strerror(errno));
    return count;
}

static void close_file(void *state)
{
    File *file = state;
    if (file->owned)
        close(file->descriptor);
    g_free(file);
}

Stream *stream_open(const char *path, GError **error)
{
    bool owned = strcmp(path, "-") != 0;
    int descriptor = owned ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    if (descriptor < 0) {
        error_set(error, RHO_ERROR_IO, "cannot read %s: %s", path, g_strerror(errno));
        return NULL;
    }
    /* A larger pipe lets its writer run ahead. On any other file this fails, and does no harm. */
    (void)fcntl(descriptor, F_SETPIPE_SZ, PIPE_BYTES);
    File *file = g_new(File, 1);
    Stream *stream = stream_new(owned ? path : "<stdin>", read_file, file, close_file);
    *file = (File){stream->name, descriptor, owned};
    return stream;
}

typedef struct {
    const char *data;
    size_t length;
} Memory;

static gssize read_memory(void *state, char *buffer, size_t size, GError **error)
{
    Memory *memory = state;
    size_t count = MIN(size, memory->length);
    if (count) {
        memcpy(buffer, memory->data, count);
        *memory = (Memory){memory->data + count, memory->length - count};
    }
    return (gssize)count;
}

Stream *stream_of_memory(const char *name, const void *data, size_t length)
{
    return stream_new(name, read_memory, g_memdup2(&(Memory){data, length}, sizeof(Memory)),
                      g_free);
}
