#include "engine/path/materialised_path.h"

#include "engine/path/direction.h"

enum {
    PAIRS_PER_TRIPLE_MAX = 4,
    LINK = NO_ID + 1 /* Stands between the ends of each pair. */
};

struct Listing {
    PathContext *scope;
    bool backward;
    Search *search; /* NULL once it has finished or given up. */
    Ids sources;    /* Those still to search from. */
    IdVec triples;
    Layer *layer;
};

static void listing_clear(void *data)
{
    Listing *listing = data;
    idvec_clear(&listing->triples);
    if (listing->layer)
        budget_release(listing->scope->budget, layer_bytes(listing->layer));
    layer_free(listing->layer);
}

static bool needs_no_triple(const Side *side)
{
    return side->can_stay || automaton_opening(side->automaton).anywhere;
}

Listing *listing_new(PathContext *scope, const Path *path)
{
    Listing *listing = ARENA_NEW(scope->arena, Listing, 1);
    *listing = (Listing){scope, .triples.budget = scope->budget};
    Side *sides[] = {
        side_new(automaton_new(scope, path), DOMAIN_TERMS),
        side_new(automaton_new(scope, path_inverse(scope->arena, path)), DOMAIN_TERMS),
    };
    if (!needs_no_triple(sides[false]) && !needs_no_triple(sides[true])) {
        listing->backward = side_prefer_backward(sides[false], sides[true]);
        listing->search = sides[listing->backward]->search;
        listing->sources = side_sources(sides[listing->backward]);
    }
    return arena_defer(scope->arena, listing, listing_clear);
}

static void list_from(Listing *listing, Id source)
{
    search_start(listing->search, source);
    search_finish(listing->search);
    const IdVec *found = &search_found(listing->search)->list;
    Id triple[N_POSITIONS] = {source, LINK, source};
    for (size_t i = 0; i < found->count; i++) {
        triple[far_end(listing->backward)] = found->ids[i];
        idvec_append(&listing->triples, triple, N_POSITIONS);
    }
    path_context_spend(listing->scope, LOOKUP_WORK + found->count);
}

static void index_pairs(Listing *listing)
{
    PathContext *scope = listing->scope;
    Triple *copy = g_memdup2(listing->triples.ids, listing->triples.count * sizeof(Id));
    size_t count = listing->triples.count / N_POSITIONS;
    idvec_clear(&listing->triples);
    GError *error = NULL;
    listing->layer = layer_new(copy, count, scope->budget, &error);
    if (error)
        budget_fail(scope->budget, error);
}

bool listing_advance(Listing *listing, size_t work)
{
    PathContext *scope = listing->scope;
    size_t most = MIN(graph_size_bound(scope->graph) * PAIRS_PER_TRIPLE_MAX, LAYER_MAX_TRIPLES);
    for (size_t began = scope->work; listing->search && scope->work - began <= work;) {
        bool gives_up = listing->triples.count / N_POSITIONS > most || scope->stopped;
        if (!gives_up && listing->sources.count) {
            listing->sources.count--;
            list_from(listing, *listing->sources.ids++);
            continue;
        }
        if (!gives_up)
            index_pairs(listing);
        idvec_clear(&listing->triples);
        search_release(g_steal_pointer(&listing->search));
    }
    return listing->layer != NULL;
}

Ids listing_from(const Listing *listing, Id term, bool backward)
{
    const Index *index = backward ? &listing->layer->ops : &listing->layer->spo;
    Range range = index_range(index, term);
    return range.end > range.begin ? (Ids){index->third + range.begin, range.end - range.begin}
                                   : (Ids){0};
}
