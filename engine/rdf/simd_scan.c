#include "engine/rdf/simd_scan.h"

#include <stdint.h>

/* A set of ASCII characters: bit h of byte l stands for the character 0xhl. In this form one
 * shuffle instruction tests a whole vector. */
typedef uint8_t CharacterSet[16];

static const CharacterSet PLAIN_IN_IRI = {
    0xB8, 0xFC, 0xF8, 0xFC, 0xFC, 0xFC, 0xFC, 0xFC, /* Not space, ` or ". */
    0xFC, 0xFC, 0xFC, 0x7C, 0x54, 0x7C, 0xD4, 0xFC, /* Not {, <, \, |, }, > or ^. */
};

static const CharacterSet PLAIN_IN_STRING = {
    0xFC, 0xFC, 0xF8, 0xFC, 0xFC, 0xFC, 0xFC, 0xFC, /* Not ". */
    0xFC, 0xFC, 0xFC, 0xFC, 0xDC, 0xFC, 0xFC, 0x7C, /* Not \ or DEL. */
};

/* Letters, digits, "_" and ":". */
static const CharacterSet PLAIN_IN_NAME = {
    0xA8, 0xF8, 0xF8, 0xF8, 0xF8, 0xF8, 0xF8, 0xF8, 0xF8, 0xF8, 0xF8, 0x50, 0x50, 0x50, 0x50, 0x70,
};

static const char *skip_portable(const char *at, const CharacterSet set)
{
    while (set[(uint8_t)*at % 16] & 1U << ((uint8_t)*at / 16))
        at++;
    return at;
}

static const char *iri_portable(const char *at)
{
    return skip_portable(at, PLAIN_IN_IRI);
}

static const char *string_portable(const char *at)
{
    return skip_portable(at, PLAIN_IN_STRING);
}

static const char *name_portable(const char *at)
{
    return skip_portable(at, PLAIN_IN_NAME);
}

const Scanner *scanner_portable(void)
{
    static const Scanner PORTABLE = {iri_portable, string_portable, name_portable};
    return &PORTABLE;
}

#ifdef __x86_64__
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))

/* A bit for each of 32 bytes that is not in the set. */
AVX2 static inline uint64_t outside_avx2(const char *at, __m256i set)
{
    __m256i bytes = _mm256_loadu_si256((const __m256i *)at);
    __m256i high = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(0x0F));
    __m256i bit = _mm256_shuffle_epi8(_mm256_set1_epi64x((long long)0x8040201008040201U), high);
    __m256i column = _mm256_shuffle_epi8(set, bytes); /* Zero for a byte that is not ASCII. */
    __m256i outside = _mm256_cmpeq_epi8(_mm256_and_si256(column, bit), _mm256_setzero_si256());
    return (uint32_t)_mm256_movemask_epi8(outside);
}

AVX2 static inline const char *skip_avx2(const char *at, const CharacterSet set)
{
    __m256i columns = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)set));
    for (;; at += SCAN_OVERREAD) {
        uint64_t outside = outside_avx2(at, columns) | outside_avx2(at + 32, columns) << 32U;
        if (outside)
            return at + __builtin_ctzll(outside);
    }
}

AVX2 static const char *iri_avx2(const char *at)
{
    return skip_avx2(at, PLAIN_IN_IRI);
}

AVX2 static const char *string_avx2(const char *at)
{
    return skip_avx2(at, PLAIN_IN_STRING);
}

AVX2 static const char *name_avx2(const char *at)
{
    return skip_avx2(at, PLAIN_IN_NAME);
}
#endif

const Scanner *scanner_best(void)
{
#ifdef __x86_64__
    static const Scanner VECTORISED = {iri_avx2, string_avx2, name_avx2};
    if (__builtin_cpu_supports("avx2"))
        return &VECTORISED;
#endif
    return scanner_portable();
}
