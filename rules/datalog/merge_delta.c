#include "rules/datalog/merge_delta.h"

#include "rules/datalog/plan.h"
#include "rules/datalog/transitive_reduction.h"

enum {
    PARALLEL_PAIRS = 1 << 14
};

/* The new facts of one bucket, or of one group in all sinks. */
typedef struct {
    Target target;
    size_t sink;
    Bucket *bucket;
    Pairs pairs;
    Group *group; /* In place of those two. */
    Pair *out;    /* Where the group's pairs belong. */
} Piece;

/* The new facts of one relation. */
typedef struct {
    Relation *relation;
    Piece *pieces;
    size_t n_pieces;
    Pairs direct, chained;
} Delivery;

typedef struct {
    Facts *facts;
    Sink *const *sinks;
    size_t n_sinks;
    GArray *pieces, *deliveries;
    size_t work; /* About how many pairs there are to look at. */
} Commit;

static void list_pieces(Commit *commit, size_t index)
{
    const Sink *sink = commit->sinks[index];
    for (size_t i = 0; i < sink->buckets.n_slots; i++) {
        Bucket *bucket = sink->buckets.slots[i].value;
        if (!bucket)
            continue;
        Piece piece = {bucket->target, index, bucket};
        g_array_append_val(commit->pieces, piece);
        commit->work += bucket->checked.count ? PARALLEL_PAIRS : bucket->pending.count;
    }
    for (size_t i = 0; sink->groups && i < sink->full->len; i++) {
        Group *group = sink->full->pdata[i];
        bool listed = false;
        for (size_t k = 0; k < index; k++)
            listed |= sink_find_group(commit->sinks[k], group->target, group->object) != NULL;
        Piece piece = {group->target, index, .group = group};
        if (!listed)
            g_array_append_val(commit->pieces, piece);
        commit->work += group->count;
    }
}

static int compare_pieces(const void *left, const void *right)
{
    const Piece *a = left, *b = right;
    uint64_t x = key_of(a->target.table, a->target.predicate);
    uint64_t y = key_of(b->target.table, b->target.predicate);
    if (x == y) {
        x = key_of(a->target.chained, a->group ? a->group->object : NO_ID);
        y = key_of(b->target.chained, b->group ? b->group->object : NO_ID);
    }
    return (x > y) - (x < y);
}

static size_t piece_work(const Piece *piece)
{
    if (!piece->bucket)
        return 0;
    return piece->bucket->checked.count ? SIZE_MAX : piece->bucket->pending.count;
}

/* The largest come first, so that no thread is left with one at the end. */
static int compare_work(const void *left, const void *right)
{
    size_t x = piece_work(left), y = piece_work(right);
    return (x < y) - (x > y);
}

static void check_piece(void *data, size_t task, unsigned worker)
{
    const Commit *commit = data;
    Piece *piece = &g_array_index(commit->pieces, Piece, task);
    const Sink *sink = commit->sinks[piece->sink];
    if (piece->bucket) {
        piece->pairs = sink_drain_bucket(sink, piece->bucket);
        return;
    }
    for (size_t k = piece->sink + 1; k < commit->n_sinks; k++) {
        Group *other = sink_find_group(commit->sinks[k], piece->target, piece->group->object);
        if (other)
            sink_join_groups(sink, piece->group, other);
    }
    sink_check_group(sink, piece->group);
}

static void list_deliveries(Commit *commit)
{
    Piece *pieces = (Piece *)commit->pieces->data;
    for (size_t begin = 0, end = 0; begin < commit->pieces->len; begin = end) {
        Target target = pieces[begin].target;
        size_t count = 0;
        for (; end < commit->pieces->len && pieces[end].target.table == target.table &&
               pieces[end].target.predicate == target.predicate;
             end++)
            count += pieces[end].group ? pieces[end].group->count : pieces[end].pairs.count;
        for (size_t i = begin; !count && i < end; i++)
            pairs_clear(&pieces[i].pairs, commit->facts->budget);
        if (!count)
            continue;
        Delivery delivery = {facts_ensure_relation(commit->facts, target.table, target.predicate),
                             &pieces[begin], end - begin};
        g_array_append_val(commit->deliveries, delivery);
    }
}

/* Makes a gap among the loose pairs for each group, which takes those with its object. So the bulk
 * of a large class is written once, and on any thread. */
static Pairs leave_gaps(const Pairs *loose, Piece *groups, size_t n_groups, Budget *budget)
{
    size_t most = loose->count;
    for (size_t i = 0; i < n_groups; i++)
        most += groups[i].group->count;
    Pairs all = {0};
    pairs_reserve(&all, most, budget);
    size_t at = 0;
    for (Piece *piece = groups; most && piece < groups + n_groups; piece++) {
        for (; at < loose->count && loose->items[at].major < piece->group->object; at++)
            all.items[all.count++] = loose->items[at];
        for (; at < loose->count && loose->items[at].major == piece->group->object; at++)
            group_add(piece->group, loose->items[at].minor);
        piece->out = all.items + all.count;
        all.count += piece->group->count;
    }
    for (; at < loose->count; at++)
        all.items[all.count++] = loose->items[at];
    return all;
}

/* The union of the pieces for one target, which are those of buckets and then groups in order. */
static Pairs unite(Piece *pieces, size_t count, Budget *budget)
{
    size_t n_buckets = 0;
    while (n_buckets < count && pieces[n_buckets].bucket)
        n_buckets++;
    for (size_t step = 1; step < n_buckets; step *= 2)
        for (size_t i = 0; i + step < n_buckets; i += 2 * step)
            pairs_absorb(&pieces[i].pairs, &pieces[i + step].pairs, budget);
    Pairs loose = n_buckets ? pairs_steal(&pieces[0].pairs) : (Pairs){0};
    if (n_buckets == count)
        return loose;
    Pairs all = leave_gaps(&loose, pieces + n_buckets, count - n_buckets, budget);
    pairs_clear(&loose, budget);
    return all;
}

static void unite_pieces(void *data, size_t task, unsigned worker)
{
    const Commit *commit = data;
    Budget *budget = commit->facts->budget;
    Delivery *delivery = &g_array_index(commit->deliveries, Delivery, task);
    size_t n_direct = 0;
    while (n_direct < delivery->n_pieces && !delivery->pieces[n_direct].target.chained)
        n_direct++;
    delivery->direct = unite(delivery->pieces, n_direct, budget);
    delivery->chained = unite(delivery->pieces + n_direct, delivery->n_pieces - n_direct, budget);
}

static void fill_gap(void *data, size_t task, unsigned worker)
{
    const Commit *commit = data;
    const Piece *piece = &g_array_index(commit->pieces, Piece, task);
    if (piece->out)
        sink_drain_group(commit->sinks[piece->sink], piece->group, piece->out);
}

static void add_edges(const Facts *facts, const Relation *relation, Pairs pairs)
{
    edges_reduce(&pairs, facts->budget);
    facts_add(facts, relation->edges, pairs);
}

/* What chains of edges gave needs no edge of its own. */
static void deliver(void *data, size_t task, unsigned worker)
{
    const Commit *commit = data;
    Budget *budget = commit->facts->budget;
    Delivery *delivery = &g_array_index(commit->deliveries, Delivery, task);
    if (delivery->relation->edges && delivery->direct.count) {
        pairs_subtract(&delivery->direct, &delivery->chained);
        add_edges(commit->facts, delivery->relation, pairs_copy(&delivery->direct, budget));
    }
    pairs_absorb(&delivery->direct, &delivery->chained, budget);
    facts_add(commit->facts, delivery->relation, delivery->direct);
}

/* The facts of other ages than `age` have their edges. */
static void make_transitive(Facts *facts, Id predicate, Age age)
{
    Relation *relation = facts_ensure_relation(facts, TABLE_GRAPH, predicate);
    relation->edges = facts_ensure_relation(facts, TABLE_EDGES, predicate);
    add_edges(facts, relation, facts_copy(facts, predicate, age));
    facts_announce(facts, relation->edges);
}

void commit_base_edges(Facts *facts)
{
    const IdVec *transitive = &facts->predicates[TABLE_TRANSITIVE].all;
    for (size_t i = 0; i < transitive->count; i++)
        make_transitive(facts, transitive->ids[i], AGE_FRESH);
}

void commit_sinks(Facts *facts, Sink *const *sinks, size_t n_sinks, bool next_round)
{
    g_autoptr(GArray) pieces = g_array_new(FALSE, FALSE, sizeof(Piece));
    g_autoptr(GArray) deliveries = g_array_new(FALSE, FALSE, sizeof(Delivery));
    Commit commit = {facts, sinks, n_sinks, pieces, deliveries};
    for (size_t i = 0; i < n_sinks; i++)
        list_pieces(&commit, i);
    ThreadPool *pool = commit.work >= PARALLEL_PAIRS ? facts->pool : NULL;
    if (pool)
        g_array_sort(pieces, compare_work);
    thread_pool_run(pool, pieces->len, check_piece, &commit);
    g_array_sort(pieces, compare_pieces);
    list_deliveries(&commit);
    thread_pool_run(pool, deliveries->len, unite_pieces, &commit);
    thread_pool_run(pool, pieces->len, fill_gap, &commit);
    for (size_t i = 0; i < n_sinks; i++)
        sink_reset(sinks[i]);

    if (next_round)
        facts_next_round(facts);
    thread_pool_run(pool, deliveries->len, deliver, &commit);
    for (size_t i = 0; i < deliveries->len; i++) { /* In the order of their tables. */
        Relation *relation = g_array_index(deliveries, Delivery, i).relation;
        facts_announce(facts, relation);
        if (relation->edges)
            facts_announce(facts, relation->edges);
        if (relation->table == TABLE_TRANSITIVE)
            make_transitive(facts, relation->predicate, AGE_ANY);
    }
}
