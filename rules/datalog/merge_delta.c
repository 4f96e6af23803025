/* A parallel merge of sorted lists, in four phases:
 *
 * 1. Deduplicate each bucket, and OR together the threads' bitmaps for the same object.
 * 2. For each relation, merge its buckets pairwise, leaving a gap for each bitmap.
 * 3. Expand the bitmaps into their gaps.
 * 4. Append the result to the relation as its delta.
 *
 * Merging n pairs from t threads takes O(n log t), and a bitmap is scanned in O(terms / 64).
 *
 * Example: for rdf:type, the buckets {x A} and {x A, y C} and a bitmap of the members of B give the
 * run (x A), (each member B), (y C), which is sorted by object. */
#include "rules/datalog/merge_delta.h"

#include "rules/datalog/plan.h"
#include "rules/datalog/transitive_reduction.h"

enum {
    PARALLEL_PAIRS = 1 << 14
};

/* The new facts of one bucket, or of the bitmaps for one object in all buffers. */
typedef struct {
    DeltaTarget target;
    size_t buffer;
    DeltaBucket *bucket;
    PairVec pairs;
    SubjectBitmap *bitmap; /* If set, `bucket` and `pairs` are unused. */
    Pair *out;             /* Where the bitmap's pairs are to be written. */
} DeltaPiece;

/* The new facts of one relation. */
typedef struct {
    DerivedRelation *relation;
    DeltaPiece *pieces;
    size_t n_pieces;
    PairVec direct, chained;
} RelationDelta;

typedef struct {
    Facts *facts;
    DeltaBuffer *const *buffers;
    size_t n_buffers;
    GArray *pieces, *deltas;
    size_t work; /* About how many pairs there are to look at. */
} Merge;

static void list_pieces(Merge *merge, size_t index)
{
    const DeltaBuffer *buffer = merge->buffers[index];
    for (size_t i = 0; i < buffer->buckets.n_slots; i++) {
        DeltaBucket *bucket = buffer->buckets.slots[i].value;
        if (!bucket)
            continue;
        DeltaPiece piece = {bucket->target, index, bucket};
        g_array_append_val(merge->pieces, piece);
        merge->work += bucket->checked.count ? PARALLEL_PAIRS : bucket->pending.count;
    }
    for (size_t i = 0; buffer->bitmaps && i < buffer->active->len; i++) {
        SubjectBitmap *bitmap = buffer->active->pdata[i];
        bool listed = false;
        for (size_t k = 0; k < index; k++)
            listed |=
                delta_buffer_find_bitmap(merge->buffers[k], bitmap->target, bitmap->object) != NULL;
        DeltaPiece piece = {.target = bitmap->target, .buffer = index, .bitmap = bitmap};
        if (!listed)
            g_array_append_val(merge->pieces, piece);
        merge->work += bitmap->count;
    }
}

static int compare_pieces(const void *left, const void *right)
{
    const DeltaPiece *a = left, *b = right;
    uint64_t x = key_of(a->target.table, a->target.predicate);
    uint64_t y = key_of(b->target.table, b->target.predicate);
    if (x == y) {
        x = key_of(a->target.chained, a->bitmap ? a->bitmap->object : NO_ID);
        y = key_of(b->target.chained, b->bitmap ? b->bitmap->object : NO_ID);
    }
    return (x > y) - (x < y);
}

static size_t piece_work(const DeltaPiece *piece)
{
    if (!piece->bucket)
        return 0;
    return piece->bucket->checked.count ? SIZE_MAX : piece->bucket->pending.count;
}

/* Longest task first, so that no thread starts a large one at the end. */
static int compare_work(const void *left, const void *right)
{
    size_t x = piece_work(left), y = piece_work(right);
    return (x < y) - (x > y);
}

static void deduplicate_piece(void *data, size_t task, unsigned worker)
{
    const Merge *merge = data;
    DeltaPiece *piece = &g_array_index(merge->pieces, DeltaPiece, task);
    const DeltaBuffer *buffer = merge->buffers[piece->buffer];
    if (piece->bucket) {
        piece->pairs = delta_buffer_drain_bucket(buffer, piece->bucket);
        return;
    }
    for (size_t k = piece->buffer + 1; k < merge->n_buffers; k++) {
        SubjectBitmap *other =
            delta_buffer_find_bitmap(merge->buffers[k], piece->target, piece->bitmap->object);
        if (other)
            delta_buffer_merge_bitmaps(buffer, piece->bitmap, other);
    }
    delta_buffer_subtract_known(buffer, piece->bitmap);
}

static void list_deltas(Merge *merge)
{
    DeltaPiece *pieces = (DeltaPiece *)merge->pieces->data;
    for (size_t begin = 0, end = 0; begin < merge->pieces->len; begin = end) {
        DeltaTarget target = pieces[begin].target;
        size_t count = 0;
        for (; end < merge->pieces->len && pieces[end].target.table == target.table &&
               pieces[end].target.predicate == target.predicate;
             end++)
            count += pieces[end].bitmap ? pieces[end].bitmap->count : pieces[end].pairs.count;
        for (size_t i = begin; !count && i < end; i++)
            pairs_clear(&pieces[i].pairs, merge->facts->budget);
        if (!count)
            continue;
        RelationDelta delta = {facts_ensure_relation(merge->facts, target.table, target.predicate),
                               &pieces[begin], end - begin};
        g_array_append_val(merge->deltas, delta);
    }
}

/* Copies the `loose` pairs, leaving a gap for each bitmap; a loose pair with a bitmap's object
 * moves into that bitmap. So the members of a large class are written once, and on any thread. */
static PairVec leave_gaps(const PairVec *loose, DeltaPiece *bitmaps, size_t n_bitmaps,
                          Budget *budget)
{
    size_t most = loose->count;
    for (size_t i = 0; i < n_bitmaps; i++)
        most += bitmaps[i].bitmap->count;
    PairVec all = {0};
    pairs_reserve(&all, most, budget);
    size_t at = 0;
    for (DeltaPiece *piece = bitmaps; most && piece < bitmaps + n_bitmaps; piece++) {
        for (; at < loose->count && loose->items[at].major < piece->bitmap->object; at++)
            all.items[all.count++] = loose->items[at];
        for (; at < loose->count && loose->items[at].major == piece->bitmap->object; at++)
            subject_bitmap_add(piece->bitmap, loose->items[at].minor);
        piece->out = all.items + all.count;
        all.count += piece->bitmap->count;
    }
    for (; at < loose->count; at++)
        all.items[all.count++] = loose->items[at];
    return all;
}

/* The union of the pieces for one target. Buckets come first, then bitmaps in order of object. */
static PairVec union_of(DeltaPiece *pieces, size_t count, Budget *budget)
{
    size_t n_buckets = 0;
    while (n_buckets < count && pieces[n_buckets].bucket)
        n_buckets++;
    for (size_t step = 1; step < n_buckets; step *= 2)
        for (size_t i = 0; i + step < n_buckets; i += 2 * step)
            pairs_merge(&pieces[i].pairs, &pieces[i + step].pairs, budget);
    PairVec loose = n_buckets ? pairs_steal(&pieces[0].pairs) : (PairVec){0};
    if (n_buckets == count)
        return loose;
    PairVec all = leave_gaps(&loose, pieces + n_buckets, count - n_buckets, budget);
    pairs_clear(&loose, budget);
    return all;
}

static void merge_pieces(void *data, size_t task, unsigned worker)
{
    const Merge *merge = data;
    Budget *budget = merge->facts->budget;
    RelationDelta *delta = &g_array_index(merge->deltas, RelationDelta, task);
    size_t n_direct = 0;
    while (n_direct < delta->n_pieces && !delta->pieces[n_direct].target.chained)
        n_direct++;
    delta->direct = union_of(delta->pieces, n_direct, budget);
    delta->chained = union_of(delta->pieces + n_direct, delta->n_pieces - n_direct, budget);
}

static void fill_gap(void *data, size_t task, unsigned worker)
{
    const Merge *merge = data;
    const DeltaPiece *piece = &g_array_index(merge->pieces, DeltaPiece, task);
    if (piece->out)
        delta_buffer_drain_bitmap(merge->buffers[piece->buffer], piece->bitmap, piece->out);
}

static void extend_reduction(const Facts *facts, const DerivedRelation *relation, PairVec pairs)
{
    transitive_reduce(&pairs, facts->budget);
    facts_add(facts, relation->reduction, pairs);
}

/* A fact that a PURPOSE_CHAIN rule derived follows from the reduction, and is not added to it. */
static void append_delta(void *data, size_t task, unsigned worker)
{
    const Merge *merge = data;
    Budget *budget = merge->facts->budget;
    RelationDelta *delta = &g_array_index(merge->deltas, RelationDelta, task);
    if (delta->relation->reduction && delta->direct.count) {
        pairs_subtract(&delta->direct, &delta->chained);
        extend_reduction(merge->facts, delta->relation, pairs_copy(&delta->direct, budget));
    }
    pairs_merge(&delta->direct, &delta->chained, budget);
    facts_add(merge->facts, delta->relation, delta->direct);
}

/* Marks a predicate as transitive, and reduces its facts of `version`. Any others are covered by
 * the reduction already. */
static void make_transitive(Facts *facts, Id predicate, FactVersion version)
{
    DerivedRelation *relation = facts_ensure_relation(facts, TABLE_GRAPH, predicate);
    relation->reduction = facts_ensure_relation(facts, TABLE_REDUCTION, predicate);
    extend_reduction(facts, relation, facts_copy(facts, predicate, version));
    facts_publish(facts, relation->reduction);
}

void extend_base_reductions(Facts *facts)
{
    const IdVec *transitive = &facts->predicates[TABLE_TRANSITIVE].all;
    for (size_t i = 0; i < transitive->count; i++)
        make_transitive(facts, transitive->ids[i], VERSION_DELTA);
}

void merge_delta(Facts *facts, DeltaBuffer *const *buffers, size_t n_buffers, bool next_round)
{
    g_autoptr(GArray) pieces = g_array_new(FALSE, FALSE, sizeof(DeltaPiece));
    g_autoptr(GArray) deltas = g_array_new(FALSE, FALSE, sizeof(RelationDelta));
    Merge merge = {.facts = facts,
                   .buffers = buffers,
                   .n_buffers = n_buffers,
                   .pieces = pieces,
                   .deltas = deltas};
    for (size_t i = 0; i < n_buffers; i++)
        list_pieces(&merge, i);
    ThreadPool *pool = merge.work >= PARALLEL_PAIRS ? facts->pool : NULL;
    if (pool)
        g_array_sort(pieces, compare_work);
    thread_pool_run(pool, pieces->len, deduplicate_piece, &merge);
    g_array_sort(pieces, compare_pieces);
    list_deltas(&merge);
    thread_pool_run(pool, deltas->len, merge_pieces, &merge);
    thread_pool_run(pool, pieces->len, fill_gap, &merge);
    for (size_t i = 0; i < n_buffers; i++)
        delta_buffer_reset(buffers[i]);

    if (next_round)
        facts_next_round(facts);
    thread_pool_run(pool, deltas->len, append_delta, &merge);
    for (size_t i = 0; i < deltas->len; i++) { /* In the order of their tables. */
        DerivedRelation *relation = g_array_index(deltas, RelationDelta, i).relation;
        facts_publish(facts, relation);
        if (relation->reduction)
            facts_publish(facts, relation->reduction);
        if (relation->table == TABLE_TRANSITIVE)
            make_transitive(facts, relation->predicate, VERSION_FULL);
    }
}
