/* Substring search by SIMD filtering: 16 positions at once are compared with the first, the middle
 * and the last byte of the part, and only those that pass are verified. When too many fail,
 * memmem() takes over, so the time stays linear in the text.
 *
 * Example: for "kazu", only a position that reads k?zu reaches memcmp().
 *
 * The vectors are the compiler's generic ones, which every target has without a run-time check. */
#include "engine/expr/span_search.h"

enum {
    LANES = 16,
    MAX_FALSE_BLOCKS = 16
};

typedef int8_t Bytes __attribute__((vector_size(LANES)));
typedef uint64_t Words __attribute__((vector_size(LANES)));

static inline Bytes load(const char *at)
{
    Bytes bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

/* As a signed byte, a continuation byte is below -64. */
int64_t span_count_characters(Span text)
{
    size_t count = text.length;
    size_t at = 0;
    while (at + LANES <= text.length) {
        /* So few blocks that the 8 lanes of a word add up within one byte. */
        Bytes continuations = {0};
        for (int block = 0; block < 31 && at + LANES <= text.length; block++, at += LANES)
            continuations -= load(text.data + at) < -64;
        for (int word = 0; word < 2; word++)
            count -= ((Words)continuations)[word] * UINT64_C(0x0101010101010101) >> 56U;
    }
    for (; at < text.length; at++)
        count -= (int8_t)text.data[at] < -64;
    return (int64_t)count;
}

bool span_is_ascii(Span text)
{
    Bytes all = {0};
    size_t at = 0;
    for (; at + LANES <= text.length; at += LANES)
        all |= load(text.data + at);
    uint64_t bits = ((Words)all)[0] | ((Words)all)[1];
    for (; at < text.length; at++)
        bits |= (uint8_t)text.data[at];
    return !(bits & UINT64_C(0x8080808080808080));
}

void span_change_ascii_case(Span text, bool to_upper, char *out)
{
    int8_t first = to_upper ? 'a' : 'A';
    int8_t last = to_upper ? 'z' : 'Z';
    size_t at = 0;
    for (; at + LANES <= text.length; at += LANES) {
        Bytes bytes = load(text.data + at);
        bytes ^= (bytes >= first) & (bytes <= last) & ('a' ^ 'A');
        memcpy(out + at, &bytes, sizeof bytes);
    }
    for (; at < text.length; at++)
        out[at] = (char)(text.data[at] ^
                         (text.data[at] >= first && text.data[at] <= last ? 'a' ^ 'A' : 0));
}

const char *span_find(Span text, Span part)
{
    if (part.length < 2 || text.length < part.length + LANES)
        return memmem(text.data, text.length, part.data, part.length);
    size_t middle = part.length / 2;
    size_t last = part.length - 1;
    size_t last_block = text.length - last - LANES;
    for (size_t at = 0, n_false = 0;; at = MIN(at + LANES, last_block)) {
        const char *block = text.data + at;
        Bytes passes = (load(block) == (int8_t)part.data[0]) &
                       (load(block + middle) == (int8_t)part.data[middle]) &
                       (load(block + last) == (int8_t)part.data[last]);
        if (G_UNLIKELY(((Words)passes)[0] | ((Words)passes)[1])) {
            if (n_false++ == MAX_FALSE_BLOCKS)
                return memmem(block, text.length - at, part.data, part.length);
            for (int lane = 0; lane < LANES; lane++)
                if (passes[lane] && memcmp(block + lane, part.data, part.length) == 0)
                    return block + lane;
        }
        if (at == last_block)
            return NULL;
    }
}
