/* A Bloom filter over pairs that reads one word for each, after Putze, Sanders and Singler,
 * "Cache-, hash- and space-efficient Bloom filters". */
#pragma once

#include "rules/datalog/pairs.h"

/* Starts as zero, with room for nothing. */
typedef struct {
    uint64_t *words;
    size_t n_words;
    size_t room; /* For how many more pairs. */
} Sieve;

/* Empties the sieve, and gives it room for at least `count` pairs; 0 frees it. */
void sieve_reset(Sieve *sieve, size_t count, Budget *budget);

/* It must have room for them. */
void sieve_add(Sieve *sieve, const Pairs *pairs);

/* Moves out, in their order, the pairs that have been added and about one in a hundred others. */
Pairs sieve_take_suspects(const Sieve *sieve, Pairs *pairs, Budget *budget);
