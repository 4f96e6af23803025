/* What one thread infers in one round, with its repeats dropped early.
 *
 * Pairs gather by predicate, and are sorted and checked against the facts before they outgrow the
 * cache. Where many subjects get one predicate and object, as the members of a class do, they are
 * bits in a set, which costs nothing for a repeat and needs no sorting. */
#pragma once

#include "rules/datalog/facts.h"

/* Where facts are going. */
typedef struct {
    uint32_t table;
    Id predicate;
    bool chained; /* They come from a rule with PURPOSE_CHAIN. */
} Target;

typedef struct {
    Target target;
    Pairs pending; /* By object, in any order. */
    Runs checked;  /* New facts; two runs may share some. */
} Bucket;

typedef struct {
    Target target;
    Id object;
    size_t round;
    size_t count;   /* Of the subjects that have come since it took its slot. */
    uint64_t *bits; /* Once there are enough. */
} Group;

typedef struct {
    const Facts *facts;
    size_t n_words; /* Of a group's bits. */
    KeyMap buckets;
    Bucket *last;
    size_t n_roomy;   /* Buckets that have asked for a huge page in this round. */
    Group *groups;    /* A cache, by hash; NULL until there is much to do. */
    size_t n_singles; /* Pairs that came while there was none. */
    GPtrArray *full;  /* The groups that have bits. */
    GPtrArray *spare; /* Bits that are all clear. */
    GSList *slabs;    /* What the bits lie in. */
} Sink;

/* All ids are below `n_terms`. */
void sink_init(Sink *sink, const Facts *facts, size_t n_terms);
void sink_clear(Sink *sink);

Bucket *sink_bucket(Sink *sink, Target target);

/* Adds the pairs of a segment, whose subjects or objects may be NULL for those of `fixed`. */
void sink_add(Sink *sink, Bucket *bucket, Segment pairs, Pair fixed);

/* ---- At the end of a round, from any thread ---- */

/* Moves out the new facts of a bucket, but for those of its groups. */
Pairs sink_drain_bucket(const Sink *sink, Bucket *bucket);

/* The sink's group with bits for this target and object, or NULL. */
Group *sink_find_group(const Sink *sink, Target target, Id object);

/* Moves the subjects of `other` to `group`, which may be another sink's. */
void sink_join_groups(const Sink *sink, Group *group, Group *other);

/* Drops the subjects that are facts already, and sets the group's count to that of the others. */
void sink_check_group(const Sink *sink, Group *group);

/* Adds a subject to a group that has been checked. */
static inline void group_add(Group *group, Id subject)
{
    group->count += !(group->bits[subject / 64] >> subject % 64 & 1U);
    group->bits[subject / 64] |= UINT64_C(1) << subject % 64;
}

/* Moves the group's pairs to `out`, in order. */
void sink_drain_group(const Sink *sink, Group *group, Pair *out);

/* Forgets the buckets and groups, which have been drained. From one thread. */
void sink_reset(Sink *sink);
