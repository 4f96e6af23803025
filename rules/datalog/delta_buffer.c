#include "rules/datalog/delta_buffer.h"

#include "engine/base/pages.h"

#include <string.h>

enum {
    MAX_PENDING = 1 << 17,
    BUSY_PENDING = 1 << 13,
    MAX_HUGE_BUCKETS = 8,
    MIN_SLAB_BITMAP_BYTES = 1 << 15,
    N_BITMAPS = 1 << 12,
    MIN_BITMAP_SUBJECTS = 256, /* Fewer subjects are sorted faster than a bitmap is set up. */
};

void delta_buffer_init(DeltaBuffer *buffer, const Facts *facts, size_t n_terms)
{
    *buffer =
        (DeltaBuffer){.facts = facts, .n_words = n_terms / 64 + 1, .buckets.budget = facts->budget};
}

static uint64_t target_key(DeltaTarget target)
{
    return key_of(target.table * 2 + target.chained, target.predicate);
}

DeltaBucket *delta_buffer_bucket(DeltaBuffer *buffer, DeltaTarget target)
{
    if (buffer->last && target_key(buffer->last->target) == target_key(target))
        return buffer->last;
    DeltaBucket **bucket = (DeltaBucket **)keymap_put(&buffer->buckets, target_key(target));
    if (!*bucket) {
        *bucket = budget_realloc(buffer->facts->budget, NULL, 0, sizeof(DeltaBucket));
        **bucket = (DeltaBucket){target};
    }
    return buffer->last = *bucket;
}

static void deduplicate_pending(const DeltaBuffer *buffer, DeltaBucket *bucket)
{
    pairs_sort_unique(&bucket->pending, buffer->facts->budget);
    facts_subtract(buffer->facts, bucket->target.table, bucket->target.predicate, &bucket->pending);
}

static SubjectBitmap *bitmap_slot(const DeltaBuffer *buffer, DeltaTarget target, Id object)
{
    return &buffer->bitmaps[key_hash(target_key(target) ^ key_of(object, 0)) % N_BITMAPS];
}

/* Large bitmaps are allocated several at a time, to fill a huge page. */
static void add_slab(DeltaBuffer *buffer)
{
    size_t bytes = buffer->n_words * sizeof(uint64_t);
    size_t count = bytes < MIN_SLAB_BITMAP_BYTES ? 1 : MAX(PAGES_ONE_HUGE / bytes, 1);
    uint64_t *slab = pages_zeroed(buffer->facts->budget, count * bytes);
    buffer->slabs = g_slist_prepend(buffer->slabs, slab);
    for (size_t i = 0; i < count; i++)
        g_ptr_array_add(buffer->spare, slab + i * buffer->n_words);
}

/* The bitmap for `count` more subjects of an object, or NULL while pairs would take less memory. */
static uint64_t *bits_for(DeltaBuffer *buffer, DeltaTarget target, Id object, size_t count)
{
    size_t enough = MAX(buffer->n_words, MIN_BITMAP_SUBJECTS);
    if (buffer->facts->input[target.table].any_id)
        return NULL;
    if (!buffer->bitmaps) {
        if ((buffer->n_uncached += count) < MAX(enough, N_BITMAPS))
            return NULL;
        buffer->bitmaps = g_new0(SubjectBitmap, N_BITMAPS);
        buffer->active = g_ptr_array_new();
        buffer->spare = g_ptr_array_new();
    }
    SubjectBitmap *bitmap = bitmap_slot(buffer, target, object);
    size_t round = buffer->facts->round;
    if (bitmap->object != object || bitmap->round != round ||
        target_key(bitmap->target) != target_key(target)) {
        if (bitmap->bits)
            return NULL;
        *bitmap = (SubjectBitmap){.target = target, .object = object, .round = round};
    }
    if (bitmap->bits || (bitmap->count += count) < enough)
        return bitmap->bits;
    if (!buffer->spare->len)
        add_slab(buffer);
    g_ptr_array_add(buffer->active, bitmap);
    return bitmap->bits = g_ptr_array_steal_index(buffer->spare, buffer->spare->len - 1);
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
static void reserve_pending(DeltaBuffer *buffer, PairVec *pending, size_t extra)
{
    size_t huge = PAGES_ONE_HUGE / sizeof(Pair);
    size_t needed = pending->count + extra;
    if (needed > MAX(pending->capacity, BUSY_PENDING) && needed < huge &&
        buffer->n_huge++ < MAX_HUGE_BUCKETS)
        extra = huge - pending->count;
    pairs_reserve(pending, extra, buffer->facts->budget);
}

void delta_buffer_add(DeltaBuffer *buffer, DeltaBucket *bucket, FactSegment pairs, Pair fixed)
{
    const Id *subjects = pairs.subjects ? pairs.subjects : &fixed.minor;
    const Id *objects = pairs.objects ? pairs.objects : &fixed.major;
    size_t s_stride = pairs.subjects ? pairs.stride : 0;
    size_t o_stride = pairs.objects ? pairs.stride : 0;
    uint64_t *bits =
        pairs.objects ? NULL : bits_for(buffer, bucket->target, fixed.major, pairs.count);
    if (bits) {
        set_bits(bits, subjects, pairs.count, s_stride);
        return;
    }
    PairVec *pending = &bucket->pending;
    reserve_pending(buffer, pending, pairs.count);
    Pair *out = pending->items + pending->count;
    for (size_t i = 0; i < pairs.count; i++)
        out[i] = (Pair){subjects[i * s_stride], objects[i * o_stride]};
    pending->count += pairs.count;
    if (pending->count < MAX_PENDING)
        return;
    deduplicate_pending(buffer, bucket);
    if (pending->count >= MAX_PENDING / 4)
        runs_add(&bucket->checked, pairs_steal(pending), buffer->facts->budget);
}

PairVec delta_buffer_drain_bucket(const DeltaBuffer *buffer, DeltaBucket *bucket)
{
    deduplicate_pending(buffer, bucket);
    for (size_t i = bucket->checked.count; i-- > 0;)
        pairs_merge(&bucket->pending, &bucket->checked.items[i].by_object, buffer->facts->budget);
    return pairs_steal(&bucket->pending);
}

SubjectBitmap *delta_buffer_find_bitmap(const DeltaBuffer *buffer, DeltaTarget target, Id object)
{
    SubjectBitmap *bitmap = buffer->bitmaps ? bitmap_slot(buffer, target, object) : NULL;
    bool found = bitmap && bitmap->bits && bitmap->object == object &&
                 target_key(bitmap->target) == target_key(target);
    return found ? bitmap : NULL;
}

void delta_buffer_merge_bitmaps(const DeltaBuffer *buffer, SubjectBitmap *bitmap,
                                SubjectBitmap *other)
{
    for (size_t i = 0; i < buffer->n_words; i++) {
        if (other->bits[i]) {
            bitmap->bits[i] |= other->bits[i];
            other->bits[i] = 0;
        }
    }
}

void delta_buffer_subtract_known(const DeltaBuffer *buffer, SubjectBitmap *bitmap)
{
    uint64_t *bits = bitmap->bits;
    DeltaTarget target = bitmap->target;
    FactMatches known;
    facts_match(buffer->facts, target.table, VERSION_FULL,
                (Triple){NO_ID, target.predicate, bitmap->object}, &known);
    for (const FactSegment *from = known.segments; from < known.segments + known.n_segments; from++)
        for (size_t at = 0; at < from->count * from->stride; at += from->stride)
            bits[from->subjects[at] / 64] &= ~(UINT64_C(1) << from->subjects[at] % 64);

    size_t count = 0;
    for (size_t i = 0; i < buffer->n_words; i++)
        count += bits[i] ? (size_t)__builtin_popcountll(bits[i]) : 0;
    bitmap->count = count;
}

void delta_buffer_drain_bitmap(const DeltaBuffer *buffer, SubjectBitmap *bitmap, Pair *out)
{
    uint64_t *bits = bitmap->bits;
    for (size_t i = 0; i < buffer->n_words; i++) {
        if (!bits[i])
            continue;
        for (uint64_t word = bits[i]; word; word &= word - 1)
            *out++ = (Pair){(Id)(i * 64) + __builtin_ctzll(word), bitmap->object};
        bits[i] = 0;
    }
}

void delta_buffer_reset(DeltaBuffer *buffer)
{
    for (size_t i = 0; i < buffer->buckets.n_slots; i++) {
        DeltaBucket *bucket = buffer->buckets.slots[i].value;
        if (bucket) {
            pairs_clear(&bucket->pending, buffer->facts->budget);
            runs_clear(&bucket->checked, buffer->facts->budget);
            budget_realloc(buffer->facts->budget, bucket, sizeof *bucket, 0);
        }
    }
    keymap_clear(&buffer->buckets);
    buffer->last = NULL;
    buffer->n_huge = 0;
    for (size_t i = 0; buffer->bitmaps && i < buffer->active->len; i++)
        g_ptr_array_add(buffer->spare,
                        g_steal_pointer(&((SubjectBitmap *)buffer->active->pdata[i])->bits));
    if (buffer->bitmaps)
        g_ptr_array_set_size(buffer->active, 0);
}

void delta_buffer_clear(DeltaBuffer *buffer)
{
    delta_buffer_reset(buffer);
    if (!buffer->bitmaps)
        return;
    for (; buffer->slabs; buffer->slabs = g_slist_delete_link(buffer->slabs, buffer->slabs))
        pages_realloc(buffer->facts->budget, buffer->slabs->data, 0);
    g_ptr_array_unref(buffer->spare);
    g_ptr_array_unref(buffer->active);
    g_free(buffer->bitmaps);
}

void delta_buffer_fit(DeltaBuffer *buffer, size_t n_terms)
{
    if (n_terms <= buffer->n_words * 64)
        return;
    delta_buffer_clear(buffer);
    delta_buffer_init(buffer, buffer->facts, n_terms + n_terms / 4);
}
