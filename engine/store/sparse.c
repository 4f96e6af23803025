/* Indexes for few triples among many terms: a schema, a named graph, one round of a closure. */
#include "engine/base/pages.h"
#include "engine/store/build.h"

#include <string.h>

enum {
    INSERTION_SORT_MAX = 32,
    MIN_DIGIT_BITS = 6,
    MAX_DIGIT_BITS = 11,
};

typedef enum {
    SUBJECT,
    PREDICATE,
    OBJECT
} Place;

/* The triples move between two arrays; `spare` is NULL for so few that they are sorted in place. */
typedef struct {
    Triple *triples, *spare;
    size_t count;
    void *block;
    Budget *budget;
} Sorter;

static inline Id id_at(const Triple *triple, Place place)
{
    return *(const Id *)((const char *)triple + place * sizeof(Id));
}

static Sorter sorter_start(Triple *triples, size_t count, Budget *budget)
{
    size_t bytes = count > INSERTION_SORT_MAX ? count * sizeof(Triple) : 0;
    Triple *spare = pages_realloc(budget, NULL, bytes);
    return (Sorter){triples, spare, count, spare, budget};
}

static void sorter_clear(Sorter *sorter)
{
    pages_realloc(sorter->budget, sorter->block, 0);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sorter, sorter_clear)

static void insertion_sort(Triple *triples, size_t count, Place place)
{
    for (size_t i = 1; i < count; i++) {
        Triple triple = triples[i];
        size_t j = i;
        for (; j > 0 && id_at(&triples[j - 1], place) > id_at(&triple, place); j--)
            triples[j] = triples[j - 1];
        triples[j] = triple;
    }
}

static void sort_by_digit(Sorter *sorter, Place place, unsigned shift, unsigned bits)
{
    Triple *from = sorter->triples;
    Triple *to = sorter->spare;
    Id mask = (1U << bits) - 1;
    uint32_t starts[(1 << MAX_DIGIT_BITS) + 1];
    memset(starts, 0, (mask + 2) * sizeof *starts);
    for (size_t i = 0; i < sorter->count; i++)
        starts[((id_at(&from[i], place) >> shift) & mask) + 1]++;
    for (size_t digit = 1; digit <= mask; digit++)
        starts[digit] += starts[digit - 1];
    for (size_t i = 0; i < sorter->count; i++)
        to[starts[(id_at(&from[i], place) >> shift) & mask]++] = from[i];
    sorter->triples = to;
    sorter->spare = from;
}

/* Stable. Looks only at the bits in which the ids differ. */
static void sort_by(Sorter *sorter, Place place)
{
    const Triple *triples = sorter->triples;
    if (!sorter->spare) {
        insertion_sort(sorter->triples, sorter->count, place);
        return;
    }
    Id differing = 0;
    bool sorted = true;
    for (size_t i = 1; i < sorter->count; i++) {
        differing |= id_at(&triples[i], place) ^ id_at(&triples[0], place);
        sorted &= id_at(&triples[i - 1], place) <= id_at(&triples[i], place);
    }
    if (sorted)
        return;
    unsigned width = g_bit_storage(differing);
    unsigned widest = CLAMP(g_bit_storage(sorter->count), MIN_DIGIT_BITS, MAX_DIGIT_BITS);
    unsigned passes = (width + widest - 1) / widest;
    unsigned bits = (width + passes - 1) / passes;
    for (unsigned shift = 0; shift < width; shift += bits)
        sort_by_digit(sorter, place, shift, bits);
}

static void sort_unique(Sorter *sorter)
{
    sort_by(sorter, OBJECT);
    sort_by(sorter, PREDICATE);
    sort_by(sorter, SUBJECT);
    Triple *triples = sorter->triples;
    size_t kept = 0;
    for (size_t i = 0; i < sorter->count; i++)
        if (!kept || memcmp(&triples[i], &triples[kept - 1], sizeof(Triple)) != 0)
            triples[kept++] = triples[i];
    sorter->count = kept;
}

size_t triples_sort_unique(Triple *triples, size_t count, Budget *budget)
{
    g_auto(Sorter) sorter = sorter_start(triples, count, budget);
    sort_unique(&sorter);
    if (sorter.triples != triples)
        memcpy(triples, sorter.triples, sorter.count * sizeof(Triple));
    return sorter.count;
}

static void write_index(IndexBuilder *draft, const Sorter *sorter, Place first, Place second,
                        Place third)
{
    const Triple *triples = sorter->triples;
    size_t n_keys = sorter->count > 0;
    for (size_t i = 1; i < sorter->count; i++)
        n_keys += id_at(&triples[i], first) != id_at(&triples[i - 1], first);
    index_builder_resize(draft, n_keys, false, sorter->count, sorter->budget);

    size_t k = 0;
    for (uint32_t i = 0; i < sorter->count; i++) {
        if (!k || id_at(&triples[i], first) != draft->keys[k - 1]) {
            draft->keys[k] = id_at(&triples[i], first);
            draft->offsets[k++] = i;
        }
        draft->second[i] = id_at(&triples[i], second);
        draft->third[i] = id_at(&triples[i], third);
    }
    draft->offsets[k] = draft->n_triples;
}

void build_sparse(IndexBuilders *drafts, Triple *triples, size_t count, Budget *budget)
{
    g_auto(Sorter) sorter = sorter_start(triples, count, budget);
    sort_unique(&sorter);
    write_index(&drafts->spo, &sorter, SUBJECT, PREDICATE, OBJECT);
    sort_by(&sorter, PREDICATE);
    write_index(&drafts->pso, &sorter, PREDICATE, SUBJECT, OBJECT);
    sort_by(&sorter, OBJECT);
    write_index(&drafts->ops, &sorter, OBJECT, PREDICATE, SUBJECT);
    g_free(triples);
}
