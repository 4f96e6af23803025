#include "rules/datalog/delta_buffer.h"

#include "engine/base/pages.h"

#include <string.h>

enum {
    MAX_PENDING = 1 << 17,
    BUSY_PENDING = 1 << 13,
    MAX_ROOMY = 8,
    MIN_SLAB_SHARE = 1 << 15,
    N_GROUPS = 1 << 12,
    MIN_GROUP = 256, /* Fewer subjects are sorted faster than bits are set up. */
};

void sink_init(Sink *sink, const Facts *facts, size_t n_terms)
{
    *sink = (Sink){.facts = facts, .n_words = n_terms / 64 + 1, .buckets.budget = facts->budget};
}

static uint64_t target_key(Target target)
{
    return key_of(target.table * 2 + target.chained, target.predicate);
}

Bucket *sink_bucket(Sink *sink, Target target)
{
    if (sink->last && target_key(sink->last->target) == target_key(target))
        return sink->last;
    Bucket **bucket = (Bucket **)keymap_put(&sink->buckets, target_key(target));
    if (!*bucket) {
        *bucket = budget_realloc(sink->facts->budget, NULL, 0, sizeof(Bucket));
        **bucket = (Bucket){target};
    }
    return sink->last = *bucket;
}

static void check_pending(const Sink *sink, Bucket *bucket)
{
    pairs_sort_unique(&bucket->pending, sink->facts->budget);
    facts_subtract(sink->facts, bucket->target.table, bucket->target.predicate, &bucket->pending);
}

static Group *group_slot(const Sink *sink, Target target, Id object)
{
    return &sink->groups[key_hash(target_key(target) ^ key_of(object, 0)) % N_GROUPS];
}

/* Large sets of bits come several at a time, to fill a huge page. */
static void add_slab(Sink *sink)
{
    size_t bytes = sink->n_words * sizeof(uint64_t);
    size_t count = bytes < MIN_SLAB_SHARE ? 1 : MAX(PAGES_ONE_HUGE / bytes, 1);
    uint64_t *slab = pages_zeroed(sink->facts->budget, count * bytes);
    sink->slabs = g_slist_prepend(sink->slabs, slab);
    for (size_t i = 0; i < count; i++)
        g_ptr_array_add(sink->spare, slab + i * sink->n_words);
}

/* The bits for `count` more subjects of an object, once they take no more room than pairs would. */
static uint64_t *bits_for(Sink *sink, Target target, Id object, size_t count)
{
    size_t enough = MAX(sink->n_words, MIN_GROUP);
    if (!sink->groups) {
        if ((sink->n_singles += count) < MAX(enough, N_GROUPS))
            return NULL;
        sink->groups = g_new0(Group, N_GROUPS);
        sink->full = g_ptr_array_new();
        sink->spare = g_ptr_array_new();
    }
    Group *group = group_slot(sink, target, object);
    size_t round = sink->facts->round;
    if (group->object != object || group->round != round ||
        target_key(group->target) != target_key(target)) {
        if (group->bits)
            return NULL;
        *group = (Group){target, object, round};
    }
    if (group->bits || (group->count += count) < enough)
        return group->bits;
    if (!sink->spare->len)
        add_slab(sink);
    g_ptr_array_add(sink->full, group);
    return group->bits = g_ptr_array_steal_index(sink->spare, sink->spare->len - 1);
}

/* Ids in a row often share a word, which then stays in a register. */
static void set_bits(uint64_t *bits, const Id *ids, size_t count, size_t stride)
{
    size_t at = ids[0] / 64;
    uint64_t word = 0;
    for (size_t i = 0; i < count; i++) {
        Id id = ids[i * stride];
        if (id / 64 != at) {
            bits[at] |= word;
            at = id / 64;
            word = 0;
        }
        word |= UINT64_C(1) << id % 64;
    }
    bits[at] |= word;
}

/* The first few buckets that prove busy go straight to a huge page, which costs less than growing
 * through small ones. */
static void make_room(Sink *sink, Pairs *pending, size_t extra)
{
    size_t roomy = PAGES_ONE_HUGE / sizeof(Pair);
    size_t needed = pending->count + extra;
    if (needed > MAX(pending->capacity, BUSY_PENDING) && needed < roomy &&
        sink->n_roomy++ < MAX_ROOMY)
        extra = roomy - pending->count;
    pairs_reserve(pending, extra, sink->facts->budget);
}

void sink_add(Sink *sink, Bucket *bucket, Segment pairs, Pair fixed)
{
    const Id *subjects = pairs.subjects ? pairs.subjects : &fixed.minor;
    const Id *objects = pairs.objects ? pairs.objects : &fixed.major;
    size_t s_stride = pairs.subjects ? pairs.stride : 0;
    size_t o_stride = pairs.objects ? pairs.stride : 0;
    uint64_t *bits =
        pairs.objects ? NULL : bits_for(sink, bucket->target, fixed.major, pairs.count);
    if (bits) {
        set_bits(bits, subjects, pairs.count, s_stride);
        return;
    }
    Pairs *pending = &bucket->pending;
    make_room(sink, pending, pairs.count);
    Pair *out = pending->items + pending->count;
    for (size_t i = 0; i < pairs.count; i++)
        out[i] = (Pair){subjects[i * s_stride], objects[i * o_stride]};
    pending->count += pairs.count;
    if (pending->count < MAX_PENDING)
        return;
    check_pending(sink, bucket);
    if (pending->count >= MAX_PENDING / 4)
        runs_add(&bucket->checked, pairs_steal(pending), sink->facts->budget);
}

Pairs sink_drain_bucket(const Sink *sink, Bucket *bucket)
{
    check_pending(sink, bucket);
    for (size_t i = bucket->checked.count; i-- > 0;)
        pairs_absorb(&bucket->pending, &bucket->checked.items[i].by_object, sink->facts->budget);
    return pairs_steal(&bucket->pending);
}

Group *sink_find_group(const Sink *sink, Target target, Id object)
{
    Group *group = sink->groups ? group_slot(sink, target, object) : NULL;
    bool found = group && group->bits && group->object == object &&
                 target_key(group->target) == target_key(target);
    return found ? group : NULL;
}

void sink_join_groups(const Sink *sink, Group *group, Group *other)
{
    for (size_t i = 0; i < sink->n_words; i++) {
        if (other->bits[i]) {
            group->bits[i] |= other->bits[i];
            other->bits[i] = 0;
        }
    }
}

void sink_check_group(const Sink *sink, Group *group)
{
    uint64_t *bits = group->bits;
    Target target = group->target;
    Matches known;
    facts_match(sink->facts, target.table, AGE_ANY,
                (Triple){NO_ID, target.predicate, group->object}, &known);
    for (const Segment *from = known.segments; from < known.segments + known.n_segments; from++)
        for (size_t at = 0; at < from->count * from->stride; at += from->stride)
            bits[from->subjects[at] / 64] &= ~(UINT64_C(1) << from->subjects[at] % 64);

    size_t count = 0;
    for (size_t i = 0; i < sink->n_words; i++)
        count += bits[i] ? (size_t)__builtin_popcountll(bits[i]) : 0;
    group->count = count;
}

void sink_drain_group(const Sink *sink, Group *group, Pair *out)
{
    uint64_t *bits = group->bits;
    for (size_t i = 0; i < sink->n_words; i++) {
        if (!bits[i])
            continue;
        for (uint64_t word = bits[i]; word; word &= word - 1)
            *out++ = (Pair){(Id)(i * 64) + __builtin_ctzll(word), group->object};
        bits[i] = 0;
    }
}

void sink_reset(Sink *sink)
{
    for (size_t i = 0; i < sink->buckets.n_slots; i++) {
        Bucket *bucket = sink->buckets.slots[i].value;
        if (bucket) {
            pairs_clear(&bucket->pending, sink->facts->budget);
            runs_clear(&bucket->checked, sink->facts->budget);
            budget_realloc(sink->facts->budget, bucket, sizeof *bucket, 0);
        }
    }
    keymap_clear(&sink->buckets);
    sink->last = NULL;
    sink->n_roomy = 0;
    for (size_t i = 0; sink->groups && i < sink->full->len; i++)
        g_ptr_array_add(sink->spare, g_steal_pointer(&((Group *)sink->full->pdata[i])->bits));
    if (sink->groups)
        g_ptr_array_set_size(sink->full, 0);
}

void sink_clear(Sink *sink)
{
    sink_reset(sink);
    if (!sink->groups)
        return;
    for (; sink->slabs; sink->slabs = g_slist_delete_link(sink->slabs, sink->slabs))
        pages_realloc(sink->facts->budget, sink->slabs->data, 0);
    g_ptr_array_unref(sink->spare);
    g_ptr_array_unref(sink->full);
    g_free(sink->groups);
}
