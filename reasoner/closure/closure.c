#include "reasoner/closure/closure.h"

#include "engine/base/pages.h"
#include "reasoner/closure/contradictions.h"

enum {
    CHUNK_PAIRS = 1 << 16
};

/* Some pairs of one predicate on their way to the layer. */
typedef struct {
    Id predicate;
    const Pair *pairs;
    size_t count;
    size_t n_visible, offset;
} Chunk;

typedef struct {
    const Dict *terms;
    GArray *chunks;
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

static void count_chunk(void *data, size_t task, unsigned worker)
{
    const Gathering *gathering = data;
    Chunk *chunk = &g_array_index(gathering->chunks, Chunk, task);
    size_t count = 0;
    for (size_t i = 0; i < chunk->count; i++)
        count += dict_kind(gathering->terms, chunk->pairs[i].minor) != TERM_LITERAL;
    chunk->n_visible = count;
}

static void copy_chunk(void *data, size_t task, unsigned worker)
{
    const Gathering *gathering = data;
    Chunk chunk = g_array_index(gathering->chunks, Chunk, task);
    Triple *out = gathering->triples + chunk.offset;
    for (const Pair *pair = chunk.pairs; pair < chunk.pairs + chunk.count; pair++)
        if (chunk.n_visible == chunk.count ||
            dict_kind(gathering->terms, pair->minor) != TERM_LITERAL)
            *out++ = (Triple){pair->minor, chunk.predicate, pair->major};
}

/* The inferred triples that are RDF. Their memory counts against the budget. */
static Triple *gather_visible(const Facts *facts, const Dict *terms, size_t *count)
{
    g_autoptr(GArray) chunks = g_array_new(FALSE, FALSE, sizeof(Chunk));
    Gathering gathering = {terms, chunks};
    for (size_t i = 0; i < facts->relations.n_slots; i++)
        if (facts->relations.slots[i].value)
            list_chunks(&gathering, facts->relations.slots[i].value);
    g_array_sort(chunks, compare_chunks); /* Then each subject's triples come nearly in order. */
    Crew *crew = facts->n_inferred > CHUNK_PAIRS ? facts->crew : NULL;
    crew_run(crew, chunks->len, count_chunk, &gathering);
    *count = 0;
    for (size_t i = 0; i < chunks->len; i++) {
        g_array_index(chunks, Chunk, i).offset = *count;
        *count += g_array_index(chunks, Chunk, i).n_visible;
    }
    size_t bytes = *count * sizeof(Triple);
    if (!budget_charge(facts->budget, bytes) || !bytes)
        return NULL;
    gathering.triples = pages_prefer_huge(g_malloc(bytes), bytes);
    crew_run(crew, chunks->len, copy_chunk, &gathering);
    return gathering.triples;
}

/* Sets the closure's layer, unless the budget fails. */
static bool build_layer(Closure *closure, Fixpoint *fixpoint, const Dict *terms, GError **error)
{
    Budget *budget = fixpoint_facts(fixpoint)->budget;
    size_t count;
    Triple *triples = gather_visible(fixpoint_facts(fixpoint), terms, &count);
    fixpoint_forget(fixpoint);
    GError *failure = NULL;
    if (triples && !(closure->inferred = layer_new(triples, count, budget, &failure)))
        budget_fail(budget, failure);
    budget_release(budget, count * sizeof(Triple));
    return fixpoint_check(fixpoint, error);
}

Closure *closure_new(const ClosurePlan *plan, const Graph *graph, const ClosureOptions *options,
                     Budget *budget, GError **error)
{
    ClosureOptions chosen = options ? *options : (ClosureOptions){0};
    g_autoptr(Fixpoint) fixpoint = fixpoint_new(plan, graph, NO_ID, budget);
    const Facts *facts = fixpoint_facts(fixpoint);
    while (fixpoint_step(fixpoint))
        if (chosen.progress)
            chosen.progress(chosen.data, facts->round, facts->n_inferred);
    if (!fixpoint_check(fixpoint, error))
        return NULL;

    g_autoptr(Closure) closure = g_new0(Closure, 1);
    closure->n_rounds = facts->round;
    contradictions_collect(closure, fixpoint, plan, chosen.prefixes);
    return build_layer(closure, fixpoint, plan->terms, error) ? g_steal_pointer(&closure) : NULL;
}

void closure_free(Closure *closure)
{
    if (!closure)
        return;
    for (size_t i = 0; i < closure->n_contradictions; i++)
        g_strfreev(closure->contradictions[i].facts);
    g_free(closure->contradictions);
    layer_free(closure->inferred);
    g_free(closure);
}
