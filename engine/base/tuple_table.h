/* A hash table that interns tuples of ids: each distinct tuple gets a dense number, from 0, in
 * order of first insertion. Callers keep what belongs to a tuple in arrays indexed by its number.
 *
 * Open addressing with linear probing, at most 5/8 full. Insertion and lookup take expected
 * O(width) time, and a tuple takes 4 * width bytes plus 13 to 26 for its slots.
 *
 * Example: adding (7, 3), (2, 9), (7, 3) returns 0, 1, 0, and tuple_table_get(1) is (2, 9). */
#pragma once

#include "engine/base/ids.h"

#define NO_TUPLE UINT32_MAX

typedef struct {
    size_t width; /* May be 0: the table then holds at most the empty tuple. */
    uint32_t count;
    unsigned bits; /* There are 2^bits slots, or none if it is 0. */
    IdVec cells;   /* The tuples, one after another. */
    IdVec slots;   /* Pairs of a tuple's hash and its number plus one. */
} TupleTable;

/* Allocates nothing. The table's memory counts against `budget`, which also fails if the table
 * outgrows its 32-bit numbers; tuples that no longer fit are then given the number 0. */
void tuple_table_init(TupleTable *table, size_t width, Budget *budget);

/* Frees the memory and leaves the table empty. */
void tuple_table_clear(TupleTable *table);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TupleTable, tuple_table_clear)

/* Empties the table for reuse, in constant time. */
void tuple_table_reset(TupleTable *table);

/* The tuple's number, which is the former `table->count` if the tuple is new. `tuple` must not
 * point into the table. */
uint32_t tuple_table_add(TupleTable *table, const Id *tuple);

/* The tuple's number, or NO_TUPLE. */
uint32_t tuple_table_find(const TupleTable *table, const Id *tuple);

/* Adds `n_rows` tuples that are given as `width` columns, and writes the number of each. */
void tuple_table_add_batch(TupleTable *table, const Id *const *columns, size_t n_rows,
                           uint32_t *numbers);

/* Adds a batch, writes the positions of the rows that were new, and returns how many they are.
 * `rows` needs room for `n_rows`. */
size_t tuple_table_add_new(TupleTable *table, const Id *const *columns, size_t n_rows,
                           uint32_t *rows);

/* Valid until the next call that adds to the table, even a tuple that it holds already. */
static inline const Id *tuple_table_get(const TupleTable *table, uint32_t number)
{
    return table->cells.ids + number * table->width;
}

/* Mixes an id into a hash that starts as 0. Take the high bits. It is a bijection on single ids,
 * so equal hashes of one id each imply equal ids. */
static inline uint32_t hash_id(uint32_t hash, Id id)
{
    hash = (hash ^ id) * 0x9E3779B1U;
    return (hash ^ hash >> 15) * 0x85EBCA77U;
}
