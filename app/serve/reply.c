#include "app/serve/reply.h"

#include "app/serve/log.h"

#include <string.h>

enum {
    BUFFERED_BYTES = 64 << 10,
    MAX_TYPE_BYTES = 80,
};

/* A streamed reply. */
typedef struct {
    HttpRequest *request;
    char *buffered; /* To be sent before more results are read. */
    size_t n_buffered, n_sent;
    bool failed;
} ReplyStream;

void reply_header(HttpResponse *response, const char *name, const char *value)
{
    /* It refuses a value with a line end, and then the header is better left out. */
    (void)mhd()->add_response_header(response, name, value);
}

static HttpResponse *with_type(HttpResponse *response, const char *type)
{
    if (!response)
        g_error("no memory is left for a reply");
    char header[MAX_TYPE_BYTES];
    g_strlcpy(header, type, sizeof header);
    if (g_str_has_prefix(type, "text/"))
        g_strlcat(header, "; charset=utf-8", sizeof header);
    reply_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, header);
    return response;
}

static HttpResponse *reply_bytes(const char *type, char *data, size_t length)
{
    return with_type(mhd()->create_response_from_buffer_with_free_callback(length, data, g_free),
                     type);
}

HttpResponse *reply_text(const char *type, char *text)
{
    return reply_bytes(type, text, strlen(text));
}

HttpResponse *reply_constant(const char *type, const void *data, size_t length)
{
    return with_type(
        mhd()->create_response_from_buffer(length, (void *)data, MHD_RESPMEM_PERSISTENT), type);
}

static void log_failure(const HttpRequest *request, const GError *error)
{
    unsigned status = http_status(error);
    if (status == MHD_HTTP_BAD_GATEWAY || status == MHD_HTTP_INTERNAL_SERVER_ERROR)
        log_line("%s failed: %.*s", request->path, (int)strcspn(error->message, "\r\n"),
                 error->message);
}

HttpResponse *reply_error(const HttpRequest *request, const GError *error)
{
    log_failure(request, error);
    g_autofree char *message = g_utf8_make_valid(error->message, -1);
    HttpResponse *response = reply_text("text/plain", g_strconcat(message, "\n", NULL));
    if (g_error_matches(error, HTTP_ERROR, MHD_HTTP_METHOD_NOT_ALLOWED))
        reply_header(response, MHD_HTTP_HEADER_ALLOW, REPLY_METHODS);
    if (g_error_matches(error, HTTP_ERROR, MHD_HTTP_SERVICE_UNAVAILABLE))
        reply_header(response, MHD_HTTP_HEADER_RETRY_AFTER, "1");
    return response;
}

/* Ends the body with the error, after an unclosed quote that makes it invalid in every format. */
static void buffer_failure(ReplyStream *stream, const GError *error)
{
    log_failure(stream->request, error);
    g_free(stream->buffered);
    g_autofree char *reason = g_strdelimit(g_strdup(error->message), "\"\n", ' ');
    stream->buffered = g_strdup_printf("\n\"rhopath: the answer is incomplete: %s\n", reason);
    stream->n_buffered = strlen(stream->buffered);
    stream->n_sent = 0;
    stream->failed = true;
}

/* HTTP/1.1 signals truncation by the missing last chunk. HTTP/1.0 needs a TCP reset. */
static ssize_t abort_stream(const HttpRequest *request)
{
    if (g_str_equal(request->version, MHD_HTTP_VERSION_1_0))
        listener_reset(request_socket(request));
    return MHD_CONTENT_READER_END_WITH_ERROR;
}

static ssize_t send_buffered(ReplyStream *stream, char *buffer, size_t size)
{
    size_t length = MIN(size, stream->n_buffered - stream->n_sent);
    memcpy(buffer, stream->buffered + stream->n_sent, length);
    stream->n_sent += length;
    return (ssize_t)length;
}

static ssize_t read_stream(void *data, uint64_t position, char *buffer, size_t size)
{
    ReplyStream *stream = data;
    if (stream->n_sent < stream->n_buffered)
        return send_buffered(stream, buffer, size);
    if (stream->failed)
        return abort_stream(stream->request);

    g_autoptr(GError) error = NULL;
    request_set_busy(stream->request, true);
    gssize length = rho_results_read(stream->request->results, buffer, size, &error);
    request_set_busy(stream->request, false);
    if (length >= 0)
        return length ? length : MHD_CONTENT_READER_END_OF_STREAM;
    buffer_failure(stream, error);
    return send_buffered(stream, buffer, size);
}

static void free_stream(void *stream)
{
    g_free(((ReplyStream *)stream)->buffered);
    g_free(stream);
}

HttpResponse *reply_results(HttpRequest *request, const char *type, GError **error)
{
    g_autofree char *buffered = g_malloc(BUFFERED_BYTES);
    for (size_t n_buffered = 0; n_buffered < BUFFERED_BYTES;) {
        gssize length = rho_results_read(request->results, buffered + n_buffered,
                                         BUFFERED_BYTES - n_buffered, error);
        if (length <= 0)
            return length ? NULL : reply_bytes(type, g_steal_pointer(&buffered), n_buffered);
        n_buffered += (size_t)length;
    }
    request->streams = true;
    ReplyStream *stream = g_new(ReplyStream, 1);
    *stream = (ReplyStream){request, g_steal_pointer(&buffered), BUFFERED_BYTES};
    HttpResponse *response =
        with_type(mhd()->create_response_from_callback(MHD_SIZE_UNKNOWN, BUFFERED_BYTES,
                                                       read_stream, stream, free_stream),
                  type);
    /* libmicrohttpd 0.9.75 sends a last chunk even then, which would spoil the next reply. */
    if (g_str_equal(request->method, MHD_HTTP_METHOD_HEAD))
        reply_header(response, MHD_HTTP_HEADER_CONNECTION, "close");
    return response;
}
