/* A per-thread buffer for the facts derived in one round, which removes duplicates early.
 *
 * Facts are appended to a bucket for their predicate. Before a bucket outgrows the CPU cache it is
 * radix sorted, and duplicates and known facts are removed. Where many subjects share a predicate
 * and an object, they go to a bitmap indexed by subject id: O(1) a fact, with no sorting, and no
 * memory for a duplicate. A bitmap is used only once it is no larger than the pairs would be.
 *
 * Example: a million derivations of `?x a :Person` set bits in one bitmap, while those of
 * `?x :knows ?y` fill the bucket of :knows. */
#pragma once

#include "rules/datalog/facts.h"

/* The relation that derived facts belong to. */
typedef struct {
    uint32_t table;
    Id predicate;
    bool chained; /* They come from a rule with PURPOSE_CHAIN. */
} DeltaTarget;

typedef struct {
    DeltaTarget target;
    PairVec pending;    /* Unsorted; each `major` is an object. */
    SortedRuns checked; /* Facts known to be new. Two runs may overlap. */
} DeltaBucket;

/* The subjects derived for one predicate and object. */
typedef struct {
    DeltaTarget target;
    Id object;
    size_t round;
    size_t count;   /* Subjects seen since it took its cache slot. */
    uint64_t *bits; /* NULL until `count` makes a bitmap worthwhile. */
} SubjectBitmap;

typedef struct {
    const Facts *facts;
    size_t n_words; /* The size of each bitmap. */
    KeyMap buckets;
    DeltaBucket *last;
    size_t n_huge;          /* Buckets that asked for a huge page in this round. */
    SubjectBitmap *bitmaps; /* A direct-mapped cache; NULL until enough facts have come. */
    size_t n_uncached;      /* Pairs that came before the cache existed. */
    GPtrArray *active;      /* The SubjectBitmaps whose `bits` are set up. */
    GPtrArray *spare;       /* Zeroed bit arrays, for reuse. */
    GSList *slabs;          /* The allocations that hold the bit arrays. */
} DeltaBuffer;

/* All ids are below `n_terms`. */
void delta_buffer_init(DeltaBuffer *buffer, const Facts *facts, size_t n_terms);
void delta_buffer_clear(DeltaBuffer *buffer);

/* Makes an empty buffer take the ids below `n_terms`, with room for more if it has to grow. */
void delta_buffer_fit(DeltaBuffer *buffer, size_t n_terms);

DeltaBucket *delta_buffer_bucket(DeltaBuffer *buffer, DeltaTarget target);

/* Adds the pairs of a segment. Where its subjects or objects are NULL, `fixed` gives the value. */
void delta_buffer_add(DeltaBuffer *buffer, DeltaBucket *bucket, FactSegment pairs, Pair fixed);

/* ---- At the end of a round, from any thread ---- */

/* Moves out the new facts of a bucket, sorted. Those in bitmaps are not among them. */
PairVec delta_buffer_drain_bucket(const DeltaBuffer *buffer, DeltaBucket *bucket);

/* The buffer's active bitmap for this target and object, or NULL. */
SubjectBitmap *delta_buffer_find_bitmap(const DeltaBuffer *buffer, DeltaTarget target, Id object);

/* Moves the subjects of `other` to `bitmap`. The two may belong to different buffers. */
void delta_buffer_merge_bitmaps(const DeltaBuffer *buffer, SubjectBitmap *bitmap,
                                SubjectBitmap *other);

/* Clears the subjects of known facts, and sets the bitmap's count to the number that remain. */
void delta_buffer_subtract_known(const DeltaBuffer *buffer, SubjectBitmap *bitmap);

/* Adds a subject, after delta_buffer_subtract_known(), and keeps the count right. */
static inline void subject_bitmap_add(SubjectBitmap *bitmap, Id subject)
{
    bitmap->count += !(bitmap->bits[subject / 64] >> subject % 64 & 1U);
    bitmap->bits[subject / 64] |= UINT64_C(1) << subject % 64;
}

/* Moves the bitmap's pairs to `out`, sorted. */
void delta_buffer_drain_bitmap(const DeltaBuffer *buffer, SubjectBitmap *bitmap, Pair *out);

/* Discards the buckets and bitmaps, which have been drained. Call it from one thread. */
void delta_buffer_reset(DeltaBuffer *buffer);
