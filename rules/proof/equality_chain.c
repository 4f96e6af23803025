#include "rules/proof/equality_chain.h"

typedef struct {
    Id from, to;
    Id rank;
} Link;

typedef struct {
    const RankedFacts *facts;
    size_t limit;   /* On the rank of a link. */
    KeyMap parents; /* For each term that has been reached. */
    IdVec queue;
    IdVec deferred; /* Links above the limit, as three ids each. */
} ChainSearch;

static void follow(ChainSearch *search, Link link)
{
    if (keymap_get(&search->parents, link.to))
        return;
    if (link.rank > search->limit) {
        idvec_append(&search->deferred, (Id[]){link.from, link.to, link.rank}, 3);
        return;
    }
    *keymap_put(&search->parents, link.to) = GUINT_TO_POINTER(link.from);
    idvec_push(&search->queue, link.to);
}

static void expand(ChainSearch *search, Id term, bool backward)
{
    const RankedFacts *facts = search->facts;
    Triple key = {backward ? NO_ID : term, facts->plan->equality->predicate,
                  backward ? term : NO_ID};
    FactMatches matches;
    facts_match(fixpoint_facts(facts->fixpoint), TABLE_GRAPH, VERSION_FULL, key, &matches);
    for (const FactSegment *segment = matches.segments;
         segment < matches.segments + matches.n_segments; segment++) {
        for (size_t i = 0; i < segment->count; i++) {
            Id other = (backward ? segment->subjects : segment->objects)[i * segment->stride];
            *(backward ? &key.s : &key.o) = other;
            size_t rank = ranked_facts_rank(facts, (TableFact){TABLE_GRAPH, key});
            if (term_classes_is_aliased(facts->classes, other))
                follow(search, (Link){term, other, (Id)rank});
        }
    }
}

static void raise_limit(ChainSearch *search)
{
    g_auto(IdVec) links = search->deferred;
    search->deferred = (IdVec){.budget = links.budget};
    search->limit = SIZE_MAX;
    for (size_t i = 0; i < links.count; i += 3)
        search->limit = MIN(search->limit, links.ids[i + 2]);
    for (size_t i = 0; i < links.count; i += 3)
        follow(search, (Link){links.ids[i], links.ids[i + 1], links.ids[i + 2]});
}

void equality_chain(const RankedFacts *facts, Id from, Id to, IdVec *chain)
{
    /* It searches from `to`, so that the parents lead from `from` in order. */
    ChainSearch search = {.facts = facts,
                          .parents.budget = facts->budget,
                          .queue.budget = facts->budget,
                          .deferred.budget = facts->budget};
    follow(&search, (Link){to, to});
    for (size_t next = 0; !keymap_get(&search.parents, from);) {
        if (next < search.queue.count) {
            expand(&search, search.queue.ids[next], false);
            expand(&search, search.queue.ids[next++], true);
        } else {
            g_assert(search.deferred.count);
            raise_limit(&search);
        }
    }
    for (Id term = from; term != to; term = GPOINTER_TO_UINT(keymap_get(&search.parents, term)))
        idvec_push(chain, term);
    idvec_push(chain, to);
    keymap_clear(&search.parents);
    idvec_clear(&search.queue);
    idvec_clear(&search.deferred);
}
