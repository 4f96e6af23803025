/* Helpers for parsing lexical forms. Each `take` moves the span past what it read. */
#pragma once

#include "engine/rdf/term.h"

#include <stdint.h>

/* The span without its first `count` bytes. */
static inline Span span_after(Span text, size_t count)
{
    return (Span){text.data + count, text.length - count};
}

static inline bool span_starts_with(Span text, Span start)
{
    return text.length >= start.length && span_equal((Span){text.data, start.length}, start);
}

/* By bytes, which for UTF-8 is by code points. -1, 0 or 1. */
static inline int span_compare(Span a, Span b)
{
    int order = a.length && b.length ? memcmp(a.data, b.data, MIN(a.length, b.length)) : 0;
    return order ? (order > 0) - (order < 0) : (a.length > b.length) - (a.length < b.length);
}

static inline bool span_take(Span *text, char expected)
{
    if (!text->length || text->data[0] != expected)
        return false;
    *text = span_after(*text, 1);
    return true;
}

/* The digit's value, or -1. */
static inline int span_take_digit(Span *text)
{
    if (!text->length || !g_ascii_isdigit(text->data[0]))
        return -1;
    *text = span_after(*text, 1);
    return text->data[-1] - '0';
}

/* Takes up to `most` digits, and returns how many. */
static inline int span_take_digits(Span *text, int most, int64_t *value)
{
    int count = 0;
    *value = 0;
    for (int digit; count < most && (digit = span_take_digit(text)) >= 0; count++)
        *value = *value * 10 + digit;
    return count;
}
