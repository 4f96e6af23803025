/* Gabow, "Path-based depth-first search for strong and biconnected components", with the call
 * stack in an array. Terms are numbered by their position in the sorted sources. */
#include "engine/path/scc.h"

enum {
    UNSEEN = 0,
    SETTLED = -1
};

typedef struct {
    PathContext *scope;
    PathEvaluator *relation;
    Ids sources;
    IdVec *into;
    IdVec depth;      /* For each source: UNSEEN, SETTLED, or its place in `open`, from 1. */
    IdVec open;       /* The sources whose component is not yet whole. */
    IdVec boundaries; /* The places in `open` at which a component may begin. */
    IdVec calls;      /* Pairs of a source and the size of `successors` below its own. */
    IdVec successors; /* Those still to try, for all the calls. */
} Walk;

static void enter(Walk *walk, Id source)
{
    idvec_push(&walk->open, source);
    walk->depth.ids[source] = (Id)walk->open.count;
    idvec_push(&walk->boundaries, (Id)walk->open.count);
    idvec_push(&walk->calls, source);
    idvec_push(&walk->calls, (Id)walk->successors.count);
    Ids next = path_evaluator_from(walk->relation, walk->sources.ids[source], false);
    for (size_t i = 0; i < next.count; i++) {
        size_t at = ids_lower_bound(walk->sources.ids, 0, walk->sources.count, next.ids[i]);
        if (at < walk->sources.count && walk->sources.ids[at] == next.ids[i])
            idvec_push(&walk->successors, (Id)at);
    }
    path_context_spend(walk->scope, (next.count + 1) * LOOKUP_WORK);
}

static void leave(Walk *walk, Id source)
{
    Id depth = walk->depth.ids[source];
    walk->calls.count -= 2;
    if (walk->boundaries.ids[walk->boundaries.count - 1] != depth)
        return;
    walk->boundaries.count--;
    Id term = walk->sources.ids[source];
    bool cyclic = walk->open.count > depth || path_evaluator_holds(walk->relation, term, term);
    while (walk->open.count >= depth) {
        Id member = walk->open.ids[--walk->open.count];
        walk->depth.ids[member] = (Id)SETTLED;
        if (cyclic)
            idvec_push(walk->into, walk->sources.ids[member]);
    }
}

static void explore(Walk *walk, Id root)
{
    for (enter(walk, root); walk->calls.count && !walk->scope->stopped;) {
        const Id *call = walk->calls.ids + walk->calls.count - 2;
        if (walk->successors.count == call[1]) {
            leave(walk, call[0]);
            continue;
        }
        Id next = walk->successors.ids[--walk->successors.count];
        Id depth = walk->depth.ids[next];
        if (depth == UNSEEN)
            enter(walk, next);
        else
            while (walk->boundaries.ids[walk->boundaries.count - 1] > depth)
                walk->boundaries.count--;
    }
}

void cycles_collect(PathContext *scope, PathEvaluator *relation, Ids sources, IdVec *into)
{
    IdVec empty = {.budget = scope->budget};
    Walk walk = {scope, relation, sources, into, empty, empty, empty, empty, empty};
    for (size_t i = 0; i < sources.count; i++)
        idvec_push(&walk.depth, UNSEEN);
    for (size_t i = 0; i < sources.count && !scope->stopped; i++)
        if (walk.depth.ids[i] == UNSEEN)
            explore(&walk, (Id)i);
    IdVec *vectors[] = {&walk.depth, &walk.open, &walk.boundaries, &walk.calls, &walk.successors};
    for (size_t i = 0; i < G_N_ELEMENTS(vectors); i++)
        idvec_clear(vectors[i]);
}
