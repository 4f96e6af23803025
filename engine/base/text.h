/* Detects the encoding and line ends of a text, and converts it to UTF-8: the one reader for
 * queries, rules, configuration and data.
 *
 * A byte-order mark is dropped. UTF-16 and UTF-32 are recognised with or without one. Where the
 * first line ends in CR LF, or several end in CR and none in LF, those line ends become LF;
 * elsewhere a CR is content, and stays. */
#pragma once

#include "engine/base/stream.h"

/* A whole text. It ends in NUL, and may hold NUL. */
typedef struct {
    char *name; /* For messages. */
    char *data;
    size_t length;
} Text;

/* The path "-" is standard input. More than `max_bytes` of clean text is RHO_ERROR_LIMIT; bytes
 * that are not UTF-8 are RHO_ERROR_INPUT. */
Text *text_read(const char *path, size_t max_bytes, GError **error);
Text *text_from_memory(const char *name, const void *data, size_t length, size_t max_bytes,
                       GError **error);
void text_free(Text *text);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Text, text_free)

static inline Source text_source(const Text *text)
{
    return (Source){.name = text->name, .text = text->data, .length = text->length};
}

/* For input too large to hold. Takes `bytes`, also when it fails. What comes out is not yet
 * checked to be UTF-8: the next two functions do that. */
Stream *text_decode(Stream *bytes, GError **error);

/* The same for bytes that declare an encoding of their own, by a name that iconv knows. */
Stream *text_convert(Stream *bytes, const char *encoding, GError **error);

/* The length of the longest prefix that is valid UTF-8. NUL is valid. */
size_t text_valid_length(const char *data, size_t length);

/* Sets the error for the invalid byte at `offset`, naming the likely encoding. Returns false. */
bool text_report_encoding(const Source *source, size_t offset, GError **error);

/* For qsort() and g_ptr_array_sort(): orders an array of strings by their bytes. */
int text_order(const void *a, const void *b);

/* A copy for a message. Past `max_bytes` it is cut between two characters, and ends in "...". */
char *text_shorten(const char *text, size_t max_bytes);
