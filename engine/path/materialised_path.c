#include "engine/path/materialised_path.h"

#include "engine/algebra/path_parts.h"
#include "engine/path/direction.h"

enum {
    PAIRS_PER_TRIPLE_MAX = 4,
    DUMMY_PREDICATE = NO_ID + 1 /* The pairs are stored as triples with this predicate. */
};

struct MaterialisedPath {
    PathContext *context;
    bool backward;
    ProductSearch *search; /* NULL once it has finished or given up. */
    Ids sources;           /* Those still to search from. */
    IdVec triples;
    Layer *layer;               /* The pairs of the words with a hop. */
    ProductSearch *zero_length; /* For the other words, or NULL if there are none. */
    IdVec *merged;              /* The result of a lookup to which those add a term. */
};

static void materialised_path_clear(void *data)
{
    MaterialisedPath *materialised = data;
    idvec_clear(&materialised->triples);
    if (materialised->layer)
        budget_release(materialised->context->budget, layer_bytes(materialised->layer));
    layer_free(materialised->layer);
}

static bool needs_no_triple(const Direction *direction)
{
    return direction->nullable || automaton_first_steps(direction->automaton).anywhere;
}

MaterialisedPath *materialised_path_new(PathContext *context, const Path *path)
{
    MaterialisedPath *materialised = ARENA_NEW(context->arena, MaterialisedPath, 1);
    *materialised = (MaterialisedPath){context, .triples.budget = context->budget};
    if (path_is_nullable(path)) {
        materialised->zero_length =
            search_new(automaton_new(context, path_zero_length_part(context->arena, path)));
        materialised->merged = path_context_new_vec(context);
        path = path_nonempty_part(context->arena, path, path_identity());
    }
    Direction *directions[] = {
        direction_new(automaton_new(context, path), DOMAIN_TERMS),
        direction_new(automaton_new(context, path_inverse(context->arena, path)), DOMAIN_TERMS),
    };
    if (!needs_no_triple(directions[false]) && !needs_no_triple(directions[true])) {
        materialised->backward = direction_prefer_backward(directions[false], directions[true]);
        materialised->search = directions[materialised->backward]->search;
        materialised->sources = direction_sources(directions[materialised->backward]);
    }
    return arena_defer(context->arena, materialised, materialised_path_clear);
}

static void add_pairs_from(MaterialisedPath *materialised, Id source)
{
    search_start(materialised->search, source);
    search_finish(materialised->search);
    const IdVec *found = &search_found(materialised->search)->list;
    Id triple[N_POSITIONS] = {source, DUMMY_PREDICATE, source};
    for (size_t i = 0; i < found->count; i++) {
        triple[far_end(materialised->backward)] = found->ids[i];
        idvec_append(&materialised->triples, triple, N_POSITIONS);
    }
    path_context_spend(materialised->context, LOOKUP_WORK + found->count);
}

static void index_pairs(MaterialisedPath *materialised)
{
    PathContext *context = materialised->context;
    Triple *copy = g_memdup2(materialised->triples.ids, materialised->triples.count * sizeof(Id));
    size_t count = materialised->triples.count / N_POSITIONS;
    idvec_clear(&materialised->triples);
    GError *error = NULL;
    materialised->layer = layer_new(copy, count, context->budget, &error);
    if (error)
        budget_fail(context->budget, error);
}

bool materialised_path_advance(MaterialisedPath *materialised, size_t work)
{
    PathContext *context = materialised->context;
    size_t max_pairs =
        MIN(graph_size_bound(context->graph) * PAIRS_PER_TRIPLE_MAX, LAYER_MAX_TRIPLES);
    for (size_t began = context->work; materialised->search && context->work - began <= work;) {
        bool gives_up = materialised->triples.count / N_POSITIONS > max_pairs || context->stopped;
        if (!gives_up && materialised->sources.count) {
            materialised->sources.count--;
            add_pairs_from(materialised, *materialised->sources.ids++);
            continue;
        }
        if (!gives_up)
            index_pairs(materialised);
        idvec_clear(&materialised->triples);
        search_release(g_steal_pointer(&materialised->search));
    }
    return materialised->layer != NULL;
}

/* `reached`, with `term` itself if a word of length zero accepts it. */
static Ids add_zero_length(MaterialisedPath *materialised, Id term, Ids reached)
{
    size_t at = ids_lower_bound(reached.ids, 0, reached.count, term);
    search_start(materialised->zero_length, term);
    search_finish(materialised->zero_length);
    if (!search_found(materialised->zero_length)->list.count ||
        (at < reached.count && reached.ids[at] == term))
        return reached;
    IdVec *merged = materialised->merged;
    merged->count = 0;
    for (size_t i = 0; i <= reached.count; i++)
        idvec_push(merged, i == at ? term : reached.ids[i - (i > at)]);
    return (Ids){merged->ids, merged->count};
}

static Ids look_up(const MaterialisedPath *materialised, Id term, bool backward)
{
    const Index *index = backward ? &materialised->layer->ops : &materialised->layer->spo;
    Range range = index_range(index, term);
    return range.end > range.begin ? (Ids){index->third + range.begin, range.end - range.begin}
                                   : (Ids){0};
}

Ids materialised_path_from(MaterialisedPath *materialised, Id term, bool backward)
{
    Ids reached = look_up(materialised, term, backward);
    return materialised->zero_length ? add_zero_length(materialised, term, reached) : reached;
}

bool materialised_path_holds(MaterialisedPath *materialised, Id subject, Id object)
{
    Ids objects = subject == object ? materialised_path_from(materialised, subject, false)
                                    : look_up(materialised, subject, false);
    size_t at = ids_lower_bound(objects.ids, 0, objects.count, object);
    return at < objects.count && objects.ids[at] == object;
}
