/* The triples are laid out in bands of subjects, and by predicate within each. So the threads that
 * sort them write far apart, and find each subject's triples nearly in order. */
#include "rules/datalog/export.h"

#include "engine/base/pages.h"
#include "rules/datalog/plan.h"

enum {
    CHUNK_PAIRS = 1 << 15,
    BAND_BITS = 6,
    N_BANDS = 1 << BAND_BITS,
};

typedef struct {
    Id predicate;
    const Pair *pairs;
    size_t count;
} Chunk;

/* One task: chunks [begin, end). */
typedef struct {
    size_t begin, end;
    size_t cursors[N_BANDS]; /* First a count, then where the next triple goes. */
} Part;

typedef struct {
    const Dict *terms;
    unsigned shift; /* From a subject to its band. */
    GArray *chunks, *parts;
    Triple *triples;
} Gathering;

static void list_chunks(Gathering *gathering, const Relation *relation)
{
    if (relation->table != TABLE_GRAPH ||
        dict_kind(gathering->terms, relation->predicate) != TERM_IRI)
        return;
    for (size_t i = 0; i < relation->runs.count; i++) {
        const Pairs *pairs = &relation->runs.items[i].by_object;
        for (size_t at = 0; at < pairs->count; at += CHUNK_PAIRS) {
            Chunk chunk = {relation->predicate, pairs->items + at,
                           MIN(pairs->count - at, CHUNK_PAIRS)};
            g_array_append_val(gathering->chunks, chunk);
        }
    }
}

static int compare_chunks(const void *left, const void *right)
{
    const Chunk *a = left, *b = right;
    uint64_t x = key_of(a->predicate, a->pairs->major), y = key_of(b->predicate, b->pairs->major);
    return (x > y) - (x < y);
}

static void list_parts(Gathering *gathering)
{
    const GArray *chunks = gathering->chunks;
    for (Part part = {0}; part.end < chunks->len; part.begin = part.end) {
        for (size_t count = 0; part.end < chunks->len && count < CHUNK_PAIRS; part.end++)
            count += g_array_index(chunks, Chunk, part.end).count;
        g_array_append_val(gathering->parts, part);
    }
}

/* Counts the part's triples in each band; or copies them, once there is room. */
static void pass_part(void *data, size_t task, unsigned worker)
{
    Gathering gathering = *(const Gathering *)data;
    Part part = g_array_index(gathering.parts, Part, task);
    for (size_t i = part.begin; i < part.end; i++) {
        Chunk chunk = g_array_index(gathering.chunks, Chunk, i);
        for (const Pair *pair = chunk.pairs; pair < chunk.pairs + chunk.count; pair++) {
            if (dict_kind(gathering.terms, pair->minor) == TERM_LITERAL)
                continue;
            size_t at = part.cursors[pair->minor >> gathering.shift]++;
            if (gathering.triples)
                gathering.triples[at] = (Triple){pair->minor, chunk.predicate, pair->major};
        }
    }
    g_array_index(gathering.parts, Part, task) = part;
}

/* Turns the counts into cursors, and returns their sum. */
static size_t lay_out_bands(GArray *parts)
{
    size_t total = 0;
    for (size_t band = 0; band < N_BANDS; band++) {
        for (size_t i = 0; i < parts->len; i++) {
            size_t *cursor = &g_array_index(parts, Part, i).cursors[band];
            total += *cursor;
            *cursor = total - *cursor;
        }
    }
    return total;
}

Triple *gather_triples(const Facts *facts, const Dict *terms, size_t *count)
{
    g_autoptr(GArray) chunks = g_array_new(FALSE, FALSE, sizeof(Chunk));
    g_autoptr(GArray) parts = g_array_new(FALSE, FALSE, sizeof(Part));
    Gathering gathering = {terms, g_bit_storage(dict_end(terms) >> BAND_BITS), chunks, parts};
    for (size_t i = 0; i < facts->relations.n_slots; i++)
        if (facts->relations.slots[i].value)
            list_chunks(&gathering, facts->relations.slots[i].value);
    g_array_sort(chunks, compare_chunks);
    list_parts(&gathering);
    thread_pool_run(facts->pool, parts->len, pass_part, &gathering);
    *count = lay_out_bands(parts);
    size_t bytes = *count * sizeof(Triple);
    if (!budget_charge(facts->budget, bytes) || !bytes)
        return NULL;
    gathering.triples = pages_prefer_huge(g_malloc(bytes), bytes);
    pages_touch(gathering.triples, bytes, facts->pool);
    thread_pool_run(facts->pool, parts->len, pass_part, &gathering);
    return gathering.triples;
}
