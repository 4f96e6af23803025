/* The statements of one chunk, dictionary-encoded with ids local to the chunk.
 *
 * The local hash table (linear probing, expected O(1)) is small enough to stay in the cache, and
 * belongs to one thread. The shared dictionary then sees each term once per chunk: rdf:type on
 * 2,000 lines of a chunk costs it one lookup. */
#pragma once

#include "engine/base/arena.h"
#include "engine/rdf/dict.h"

/* The text is canonical, except for blank nodes: a label after "_:" is scoped to the document, and
 * a label after BATCH_ANONYMOUS to this batch. */
typedef struct {
    const char *text;
    uint32_t length, hash;
} BatchTerm;

#define BATCH_ANONYMOUS '['

/* Starts as all zero but for `quads.budget`, which its memory counts against. */
typedef struct {
    BatchTerm *terms; /* Indexed by id, from 1 to n_terms. */
    uint32_t n_terms;
    Id *slots; /* A hash table, at most half full. */
    size_t n_slots;
    Arena *copies;
    size_t copied_bytes, charged_bytes;
    IdVec quads; /* Subject, predicate, object and graph of each. */
} Batch;

/* Empties the batch and keeps its memory. */
void batch_reset(Batch *batch);
void batch_clear(Batch *batch);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Batch, batch_clear)

/* The text must stay in place until the batch is reset. */
Id batch_intern(Batch *batch, Span term);
Id batch_intern_copy(Batch *batch, const GString *term);

/* A copy that lasts until the batch is reset. */
const char *batch_copy(Batch *batch, Span text);

/* Forgets the terms after the first `n_terms`. No statement may use them. */
void batch_truncate_terms(Batch *batch, uint32_t n_terms);

static inline void batch_add(Batch *batch, Id subject, Id predicate, Id object, Id graph)
{
    IdVec *quads = &batch->quads;
    if (G_UNLIKELY(quads->count + 4 > quads->capacity))
        idvec_reserve(quads, 4);
    memcpy(quads->ids + quads->count, (Id[]){subject, predicate, object, graph}, 4 * sizeof(Id));
    quads->count += 4;
}
