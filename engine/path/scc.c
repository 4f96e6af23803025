/* Gabow, "Path-based depth-first search for strong and biconnected components", with the call
 * stack in an array. Terms are numbered by their position in the sorted sources. */
#include "engine/path/scc.h"

enum {
    UNSEEN = 0,
    ASSIGNED = -1
};

/* The cells of one frame of the depth-first search. */
enum {
    CALL_SOURCE,
    CALL_BASE, /* The size of `successors` below this call's own. */
    CALL_CELLS
};

typedef struct {
    PathContext *context;
    SuccessorsOf successors_of;
    void *data;
    Ids sources;
    IdVec *into;
    IdVec depth;      /* For each source: UNSEEN, ASSIGNED, or its position in `open`, from 1. */
    IdVec open;       /* The stack of sources that are not yet assigned to an SCC. */
    IdVec boundaries; /* The positions in `open` at which an SCC may begin. */
    IdVec calls;      /* The call stack, CALL_CELLS for each frame. */
    IdVec successors; /* Those still to try, for all the calls. */
} SccSearch;

static void enter(SccSearch *scc, Id source)
{
    idvec_push(&scc->open, source);
    scc->depth.ids[source] = (Id)scc->open.count;
    idvec_push(&scc->boundaries, (Id)scc->open.count);
    idvec_push(&scc->calls, source);
    idvec_push(&scc->calls, (Id)scc->successors.count);
    Ids next = scc->successors_of(scc->data, scc->sources.ids[source]);
    for (size_t i = 0; i < next.count; i++) {
        size_t at = ids_lower_bound(scc->sources.ids, 0, scc->sources.count, next.ids[i]);
        if (at < scc->sources.count && scc->sources.ids[at] == next.ids[i])
            idvec_push(&scc->successors, (Id)at);
    }
    path_context_spend(scc->context, (next.count + 1) * LOOKUP_WORK);
}

static bool has_self_loop(const SccSearch *scc, Id term)
{
    Ids next = scc->successors_of(scc->data, term);
    for (size_t i = 0; i < next.count; i++)
        if (next.ids[i] == term)
            return true;
    return false;
}

static void leave(SccSearch *scc, Id source)
{
    Id depth = scc->depth.ids[source];
    scc->calls.count -= CALL_CELLS;
    if (scc->boundaries.ids[scc->boundaries.count - 1] != depth)
        return;
    scc->boundaries.count--;
    bool cyclic = scc->open.count > depth || has_self_loop(scc, scc->sources.ids[source]);
    while (scc->open.count >= depth) {
        Id member = scc->open.ids[--scc->open.count];
        scc->depth.ids[member] = (Id)ASSIGNED;
        if (cyclic)
            idvec_push(scc->into, scc->sources.ids[member]);
    }
}

static void explore(SccSearch *scc, Id root)
{
    for (enter(scc, root); scc->calls.count && !scc->context->stopped;) {
        const Id *call = scc->calls.ids + scc->calls.count - CALL_CELLS;
        if (scc->successors.count == call[CALL_BASE]) {
            leave(scc, call[CALL_SOURCE]);
            continue;
        }
        Id next = scc->successors.ids[--scc->successors.count];
        Id depth = scc->depth.ids[next];
        if (depth == UNSEEN)
            enter(scc, next);
        else
            while (scc->boundaries.ids[scc->boundaries.count - 1] > depth)
                scc->boundaries.count--;
    }
}

void scc_collect_cyclic(PathContext *context, Ids sources, SuccessorsOf successors_of, void *data,
                        IdVec *into)
{
    IdVec empty = {.budget = context->budget};
    SccSearch scc = {
        .context = context,
        .successors_of = successors_of,
        .data = data,
        .sources = sources,
        .into = into,
        .depth = empty,
        .open = empty,
        .boundaries = empty,
        .calls = empty,
        .successors = empty,
    };
    for (size_t i = 0; i < sources.count; i++)
        idvec_push(&scc.depth, UNSEEN);
    for (size_t i = 0; i < sources.count && !context->stopped; i++)
        if (scc.depth.ids[i] == UNSEEN)
            explore(&scc, (Id)i);
    IdVec *vectors[] = {&scc.depth, &scc.open, &scc.boundaries, &scc.calls, &scc.successors};
    for (size_t i = 0; i < G_N_ELEMENTS(vectors); i++)
        idvec_clear(vectors[i]);
}
