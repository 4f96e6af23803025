/* A register-blocked Bloom filter over pairs, after Putze, Sanders and Singler, "Cache-, hash- and
 * space-efficient Bloom filters". All four bits of a pair lie in one 64-bit word, so an insertion
 * or a lookup is O(1) with one cache miss. The filter takes about 13 bits a pair when it is full.
 *
 * Example: after adding (1, 2), bloom_take_positives() on {(1, 2), (3, 4)} moves out (1, 2) and
 * almost always leaves (3, 4), which is then known to be new without a search of the relation. */
#pragma once

#include "rules/datalog/pairs.h"

/* Zero-initialise. It then has no capacity. */
typedef struct {
    uint64_t *words;
    size_t n_words;
    size_t n_free; /* How many more pairs it can take. */
} BloomFilter;

/* Empties the filter and sizes it for at least `count` pairs; 0 frees it. */
void bloom_reset(BloomFilter *bloom, size_t count, Budget *budget);

/* `n_free` must be at least the number of pairs. */
void bloom_add(BloomFilter *bloom, const PairVec *pairs);

/* Moves out, in order, the pairs that test positive: all that were added, and about 1% of the
 * rest. */
PairVec bloom_take_positives(const BloomFilter *bloom, PairVec *pairs, Budget *budget);
