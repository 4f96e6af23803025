#include "rewrite/compile/read_set.h"

#include "engine/store/scan.h"

enum {
    N_GENERALISATIONS = 8 /* Of a triple: each of its terms, or any. */
};

void read_set_init(ReadSet *reads)
{
    tuple_table_init(&reads->patterns, 3, NULL);
}

void read_set_clear(ReadSet *reads)
{
    tuple_table_clear(&reads->patterns);
}

void read_set_add(ReadSet *reads, const IdVec *patterns)
{
    for (size_t i = 0; i < patterns->count; i += 3)
        tuple_table_add(&reads->patterns, patterns->ids + i);
}

static bool has_match(const Layer *layer, Id s, Id p, Id o)
{
    if (!s && !p && !o)
        return layer->n_triples > 0;
    const Index *index = s ? &layer->spo : o ? &layer->ops : &layer->pso;
    Range range = index_range(index, s ? s : o ? o : p);
    if (p && (s || o))
        range = index_narrow(index, range, p);
    if (!s || !o)
        return range.begin < range.end;
    if (p)
        return index_holds(index, range, o);
    for (uint32_t i = range.begin; i < range.end; i++)
        if (index->third[i] == o)
            return true;
    return false;
}

static bool matches_some_pattern(const ReadSet *reads, Triple triple)
{
    for (unsigned kept = 0; kept < N_GENERALISATIONS; kept++) {
        Id pattern[] = {kept & 1U ? triple.s : NO_ID, kept & 2U ? triple.p : NO_ID,
                        kept & 4U ? triple.o : NO_ID};
        if (tuple_table_find(&reads->patterns, pattern) != NO_TUPLE)
            return true;
    }
    return false;
}

bool read_set_conflicts(const ReadSet *reads, uint32_t first, const Layer *layer)
{
    if ((size_t)layer->n_triples * N_GENERALISATIONS < reads->patterns.count - first) {
        Scan scan = scan_start(&layer, 1);
        for (Triple triple; scan_next(&scan, &triple);)
            if (matches_some_pattern(reads, triple))
                return true;
        return false;
    }
    for (uint32_t i = first; i < reads->patterns.count; i++) {
        const Id *pattern = tuple_table_get(&reads->patterns, i);
        if (has_match(layer, pattern[0], pattern[1], pattern[2]))
            return true;
    }
    return false;
}
