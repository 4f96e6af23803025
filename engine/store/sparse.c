/* Builds CSR indexes with explicit keys by LSD radix sort, for few triples among many terms: a
 * schema, a named graph, one round of a closure. O(n) time and memory, whatever the size of the
 * ids.
 *
 * The sorts are stable, so five of them give all three orders: by o, p and s gives SPO; then by p
 * gives PSO; then by o gives OPS. */
#include "engine/base/pages.h"
#include "engine/base/radix_sort.h"
#include "engine/store/build.h"

typedef enum {
    SUBJECT,
    PREDICATE,
    OBJECT
} Position;

/* Each sort may exchange `triples` and `buffer`. */
typedef struct {
    Triple *triples, *buffer;
    size_t count;
    void *block; /* The allocation that `buffer` starts as. NULL until a sort needs it. */
    Budget *budget;
} Sorter;

static inline Id id_at(const Triple *triple, Position position)
{
    return *(const Id *)((const char *)triple + position * sizeof(Id));
}

DEFINE_RADIX_SORT(triple_sort, Triple, Position, id_at)

static void sorter_clear(Sorter *sorter)
{
    pages_realloc(sorter->budget, sorter->block, 0);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sorter, sorter_clear)

static void sort_by(Sorter *sorter, Position position)
{
    Triple *triples = sorter->triples;
    uint64_t bits = triple_sort_begin(triples, sorter->count, position);
    if (!bits)
        return;
    if (!sorter->block)
        sorter->buffer = sorter->block =
            pages_realloc(sorter->budget, NULL, sorter->count * sizeof(Triple));
    sorter->triples = triple_sort_finish(triples, sorter->buffer, sorter->count, position, bits);
    if (sorter->triples != triples)
        sorter->buffer = triples;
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
    g_auto(Sorter) sorter = {.triples = triples, .count = count, .budget = budget};
    sort_unique(&sorter);
    if (sorter.triples != triples)
        memcpy(triples, sorter.triples, sorter.count * sizeof(Triple));
    return sorter.count;
}

static void write_index(IndexBuilder *builder, const Sorter *sorter, Position first,
                        Position second, Position third)
{
    const Triple *triples = sorter->triples;
    size_t n_keys = sorter->count > 0;
    for (size_t i = 1; i < sorter->count; i++)
        n_keys += id_at(&triples[i], first) != id_at(&triples[i - 1], first);
    index_builder_resize(builder, n_keys, false, sorter->count, sorter->budget);

    size_t k = 0;
    for (uint32_t i = 0; i < sorter->count; i++) {
        if (!k || id_at(&triples[i], first) != builder->keys[k - 1]) {
            builder->keys[k] = id_at(&triples[i], first);
            builder->offsets[k++] = i;
        }
        builder->second[i] = id_at(&triples[i], second);
        builder->third[i] = id_at(&triples[i], third);
    }
    builder->offsets[k] = builder->n_triples;
}

void build_sparse(IndexBuilders *builders, Triple *triples, size_t count, Budget *budget)
{
    g_auto(Sorter) sorter = {.triples = triples, .count = count, .budget = budget};
    sort_unique(&sorter);
    write_index(&builders->spo, &sorter, SUBJECT, PREDICATE, OBJECT);
    sort_by(&sorter, PREDICATE);
    write_index(&builders->pso, &sorter, PREDICATE, SUBJECT, OBJECT);
    sort_by(&sorter, OBJECT);
    write_index(&builders->ops, &sorter, OBJECT, PREDICATE, SUBJECT);
    g_free(triples);
}
