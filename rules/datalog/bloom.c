#include "rules/datalog/bloom.h"

#include "engine/base/pages.h"

#include <string.h>

enum {
    PAIRS_PER_WORD = 5,
    PREFETCH_DISTANCE = 16,
};

void sieve_reset(Sieve *sieve, size_t count, Budget *budget)
{
    pages_realloc(budget, sieve->words, 0);
    *sieve = (Sieve){0};
    if (!count)
        return;
    sieve->n_words = (size_t)1 << g_bit_storage(count / PAIRS_PER_WORD);
    sieve->room = sieve->n_words * PAIRS_PER_WORD;
    sieve->words = pages_zeroed(budget, sieve->n_words * sizeof(uint64_t));
}

static uint64_t hash_of(Pair pair)
{
    uint64_t hash = pair_key(pair) * UINT64_C(0x9E3779B97F4A7C15);
    return (hash ^ hash >> 32) * UINT64_C(0x9E3779B97F4A7C15);
}

static uint64_t *word_of(const Sieve *sieve, uint64_t hash)
{
    return &sieve->words[hash >> 32 & (sieve->n_words - 1)];
}

static uint64_t bits_of(uint64_t hash)
{
    uint64_t bits = 0;
    for (unsigned shift = 8; shift < 32; shift += 6)
        bits |= UINT64_C(1) << (hash >> shift & 63);
    return bits;
}

void sieve_add(Sieve *sieve, const Pairs *pairs)
{
    for (size_t i = 0; i < pairs->count; i++) {
        uint64_t hash = hash_of(pairs->items[i]);
        *word_of(sieve, hash) |= bits_of(hash);
    }
    sieve->room -= pairs->count;
}

Pairs sieve_take_suspects(const Sieve *sieve, Pairs *pairs, Budget *budget)
{
    Pairs suspects = {0};
    pairs_reserve(&suspects, pairs->count, budget);
    size_t kept = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        if (i + PREFETCH_DISTANCE < pairs->count)
            __builtin_prefetch(word_of(sieve, hash_of(pairs->items[i + PREFETCH_DISTANCE])));
        uint64_t hash = hash_of(pairs->items[i]);
        if (bits_of(hash) & ~*word_of(sieve, hash))
            pairs->items[kept++] = pairs->items[i];
        else
            suspects.items[suspects.count++] = pairs->items[i];
    }
    pairs->count = kept;
    return suspects;
}
