#include "rules/datalog/bloom.h"

#include "engine/base/pages.h"

#include <string.h>

enum {
    PAIRS_PER_WORD = 5,
    PREFETCH_DISTANCE = 16,
};

void bloom_reset(BloomFilter *bloom, size_t count, Budget *budget)
{
    pages_realloc(budget, bloom->words, 0);
    *bloom = (BloomFilter){0};
    if (!count)
        return;
    bloom->n_words = (size_t)1 << g_bit_storage(count / PAIRS_PER_WORD);
    bloom->n_free = bloom->n_words * PAIRS_PER_WORD;
    bloom->words = pages_zeroed(budget, bloom->n_words * sizeof(uint64_t));
}

static uint64_t hash_of(Pair pair)
{
    uint64_t hash = pair_key(pair) * UINT64_C(0x9E3779B97F4A7C15);
    return (hash ^ hash >> 32) * UINT64_C(0x9E3779B97F4A7C15);
}

static uint64_t *word_of(const BloomFilter *bloom, uint64_t hash)
{
    return &bloom->words[hash >> 32 & (bloom->n_words - 1)];
}

static uint64_t bits_of(uint64_t hash)
{
    uint64_t bits = 0;
    for (unsigned shift = 8; shift < 32; shift += 6)
        bits |= UINT64_C(1) << (hash >> shift & 63);
    return bits;
}

void bloom_add(BloomFilter *bloom, const PairVec *pairs)
{
    for (size_t i = 0; i < pairs->count; i++) {
        uint64_t hash = hash_of(pairs->items[i]);
        *word_of(bloom, hash) |= bits_of(hash);
    }
    bloom->n_free -= pairs->count;
}

PairVec bloom_take_positives(const BloomFilter *bloom, PairVec *pairs, Budget *budget)
{
    PairVec positives = {0};
    pairs_reserve(&positives, pairs->count, budget);
    size_t kept = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        if (i + PREFETCH_DISTANCE < pairs->count)
            __builtin_prefetch(word_of(bloom, hash_of(pairs->items[i + PREFETCH_DISTANCE])));
        uint64_t hash = hash_of(pairs->items[i]);
        if (bits_of(hash) & ~*word_of(bloom, hash))
            pairs->items[kept++] = pairs->items[i];
        else
            positives.items[positives.count++] = pairs->items[i];
    }
    pairs->count = kept;
    return positives;
}
