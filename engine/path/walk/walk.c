#include "engine/path/walk/walk.h"

#define NO_WAY UINT32_MAX

/* A way, as its last position and a link to the way before its last move. */
typedef struct {
    Position at;
    uint32_t before;
    uint32_t moves;
    Id predicate;   /* Of the last move. */
    uint32_t place; /* Its number in `places`. */
    union {
        struct { /* Best first. */
            double cost;
            uint32_t rank;  /* Among the ways with as many moves, by their terms. */
            uint32_t rival; /* The way that left this place before it. */
        };
        struct { /* Depth first. */
            bool is_open;
            uint32_t n_entries; /* That the ledger had once it was found. */
        };
    };
} Way;

struct Walk {
    PathContext *scope;
    const Op *pattern;
    const VarSet *vars;
    Route *route;
    Ledger *ledger;
    bool backward, best_first;

    Id source;
    bool may_stay;
    Way *ways; /* Depth first, this is the stack. */
    uint32_t n_ways;
    size_t capacity;
    uint32_t current; /* The way that is being extended. */
    IdVec *queue;     /* Best first: a binary heap of ways. */
    Tuples places;    /* Best first: node, state and bindings. Depth first: node and step. */
    IdVec *latest;    /* Best first, by place: the last way there that was queued. */
    IdVec *marks; /* By place: the last way that left it; or, depth first, the open way there. */

    Tuples answers;
    IdVec *witnesses; /* By answer: its way; or, depth first, where its trace is in `kept`. */
    IdVec *kept;      /* Traces, each after its length. */
    IdVec *trace;
    Id *draft; /* Of an answer. */
};

static void walk_clear(void *data)
{
    Walk *walk = data;
    budget_realloc(walk->scope->budget, walk->ways, walk->capacity * sizeof(Way), 0);
}

Walk *walk_new(PathContext *scope, const Op *pattern, const VarSet *vars, bool backward)
{
    Walk *walk = ARENA_NEW(scope->arena, Walk, 1);
    Route *route = route_new(scope, pattern, vars, backward);
    *walk = (Walk){
        .scope = scope,
        .pattern = pattern,
        .vars = vars,
        .route = route,
        .ledger = route_ledger(route),
        .backward = backward,
        .best_first = ledger_prefers_less(route_ledger(route)),
        .queue = path_context_new_vec(scope),
        .places = tuples_new(scope, 3),
        .latest = path_context_new_vec(scope),
        .marks = path_context_new_vec(scope),
        .answers = tuples_new(scope, 1 + vars->count),
        .witnesses = path_context_new_vec(scope),
        .kept = path_context_new_vec(scope),
        .trace = path_context_new_vec(scope),
        .draft = ARENA_NEW(scope->arena, Id, 1 + vars->count),
    };
    return arena_defer(scope->arena, walk, walk_clear);
}

const Tuples *walk_answers(const Walk *walk)
{
    return &walk->answers;
}

static uint32_t add_way(Walk *walk, const Way *way)
{
    if (walk->n_ways == walk->capacity) {
        size_t old_bytes = walk->capacity * sizeof(Way);
        walk->capacity = 2 * walk->capacity + 16;
        walk->ways = budget_realloc(walk->scope->budget, walk->ways, old_bytes,
                                    walk->capacity * sizeof(Way));
    }
    walk->ways[walk->n_ways] = *way;
    return walk->n_ways++;
}

/* The current way, one step on. */
static Way extended(const Walk *walk, const Position *to)
{
    const Way *from = &walk->ways[walk->current];
    if (to->predicate)
        return (Way){*to, walk->current, from->moves + 1, to->predicate};
    return (Way){*to, from->before, from->moves, from->predicate};
}

static uint32_t find_place(Walk *walk, const Id place[3])
{
    uint32_t number = tuples_add(&walk->places, place);
    if (number == walk->marks->count)
        idvec_push(walk->marks, NO_WAY);
    return number;
}

static Ids spell_out(Walk *walk, const Way *way)
{
    size_t count = 2 * (size_t)way->moves + 1;
    walk->trace->count = 0;
    idvec_reserve(walk->trace, count);
    Id *terms = walk->trace->ids;
    for (size_t i = 0; i < count; i += 2, way = &walk->ways[way->before]) {
        terms[walk->backward ? i : count - 1 - i] = way->at.node;
        if (way->moves)
            terms[walk->backward ? i + 1 : count - 2 - i] = way->predicate;
    }
    path_context_spend(walk->scope, count);
    return (Ids){terms, count};
}

Ids walk_trace(Walk *walk, uint32_t answer)
{
    uint32_t witness = walk->witnesses->ids[answer];
    if (walk->best_first)
        return spell_out(walk, &walk->ways[witness]);
    return (Ids){walk->kept->ids + witness + 1, walk->kept->ids[witness]};
}

/* A variable of the path that is also an end has that end's value in every answer. */
static bool tie_to_end(Walk *walk, VarOrTerm end, Id value)
{
    for (size_t i = 0; i < walk->vars->count && !end.term; i++) {
        Id *bound = &walk->draft[1 + i];
        if (walk->vars->vars[i] != end.var)
            continue;
        if (*bound && *bound != value)
            return false;
        *bound = value;
    }
    return true;
}

/* Sets `draft` to the answer that a way at the automaton's end gives, if its totals allow. */
static bool draft_answer(Walk *walk, const Way *way)
{
    const Op *pattern = walk->pattern;
    walk->draft[0] = way->at.node;
    memcpy(walk->draft + 1, route_bindings(walk->route, &way->at), walk->vars->count * sizeof(Id));
    return (way->moves || walk->may_stay) &&
           tie_to_end(walk, walk->backward ? pattern->o : pattern->s, walk->source) &&
           tie_to_end(walk, walk->backward ? pattern->s : pattern->o, way->at.node);
}

/* Best first. */

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Orders two ways with as many moves by their terms, from the subject on. */
static int compare_terms(const Walk *walk, const Way *a, const Way *b)
{
    if (!a->moves)
        return 0;
    int earlier = COMPARE(walk->ways[a->before].rank, walk->ways[b->before].rank);
    int predicate = COMPARE(a->predicate, b->predicate);
    int node = COMPARE(a->at.node, b->at.node);
    int first = walk->backward ? node : earlier;
    int last = walk->backward ? earlier : node;
    return first ? first : predicate ? predicate : last;
}

static int compare_ways(const Walk *walk, const Way *a, const Way *b)
{
    int order = walk->pattern->binds_path ? COMPARE(a->moves, b->moves) : 0;
    if (!order && walk->pattern->binds_path)
        order = compare_terms(walk, a, b);
    return order ? order : COMPARE(a->cost, b->cost);
}

static bool comes_before(const Walk *walk, uint32_t first, uint32_t second)
{
    int order = compare_ways(walk, &walk->ways[first], &walk->ways[second]);
    return order ? order < 0 : first < second;
}

static void enqueue(Walk *walk, uint32_t way)
{
    idvec_push(walk->queue, way);
    Id *heap = walk->queue->ids;
    size_t at = walk->queue->count - 1;
    for (; at && comes_before(walk, way, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = way;
}

static uint32_t dequeue(Walk *walk)
{
    Id *heap = walk->queue->ids;
    uint32_t best = heap[0];
    size_t count = --walk->queue->count;
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && comes_before(walk, heap[child + 1], heap[child]);
        if (!comes_before(walk, heap[child], heap[count]))
            break;
        heap[at] = heap[child];
    }
    heap[at] = heap[count];
    return best;
}

/* Whether a way that has left the same place is as good. */
static bool is_beaten(Walk *walk, const Way *way)
{
    for (uint32_t rival = walk->marks->ids[way->place]; rival != NO_WAY;
         rival = walk->ways[rival].rival)
        if (!path_context_spend(walk->scope, 1) ||
            ledger_is_at_most(walk->ledger, walk->ways[rival].at.entry, way->at.entry))
            return true;
    return false;
}

static void offer(void *data, const Position *to)
{
    Walk *walk = data;
    Way way = extended(walk, to);
    way.place = find_place(walk, (Id[]){to->node, to->state, to->bindings});
    way.cost = ledger_cost(walk->ledger, to->entry);
    if (way.place == walk->latest->count) {
        idvec_push(walk->latest, NO_WAY);
    } else {
        const Way *latest = &walk->ways[walk->latest->ids[way.place]];
        if ((compare_ways(walk, latest, &way) <= 0 &&
             ledger_is_at_most(walk->ledger, latest->at.entry, to->entry)) ||
            is_beaten(walk, &way))
            return;
    }
    enqueue(walk, walk->latest->ids[way.place] = add_way(walk, &way));
}

static void extend_best(Walk *walk)
{
    uint32_t best = dequeue(walk);
    Way *way = &walk->ways[best];
    if (is_beaten(walk, way))
        return;
    Id *mark = &walk->marks->ids[way->place];
    const Way *last = &walk->ways[walk->current];
    if (walk->pattern->binds_path)
        way->rank = last->rank + (way->moves != last->moves || compare_terms(walk, way, last) != 0);
    way->rival = *mark;
    walk->current = *mark = best;
    const Way left = *way;
    if (route_follow(walk->route, &left.at, offer, walk) && draft_answer(walk, &left) &&
        ledger_balances(walk->ledger, left.at.entry) &&
        tuples_add(&walk->answers, walk->draft) == walk->witnesses->count)
        idvec_push(walk->witnesses, best);
}

/* Depth first. */

static void push_unless_repeated(void *data, const Position *to)
{
    Walk *walk = data;
    Way way = extended(walk, to);
    /* A move is known by the node that it reaches from the subject's side; a test by its turn. */
    Id reached = walk->backward ? walk->ways[walk->current].at.node : to->node;
    way.place = find_place(walk, (Id[]){reached, to->step, to->predicate ? 0 : way.moves + 1});
    way.n_entries = ledger_count(walk->ledger);
    if (walk->marks->ids[way.place] == NO_WAY)
        add_way(walk, &way);
}

static bool is_better_trace(Ids trace, Ids other)
{
    if (trace.count != other.count)
        return trace.count < other.count;
    size_t at = 0;
    while (at + 1 < trace.count && trace.ids[at] == other.ids[at])
        at++;
    return trace.ids[at] < other.ids[at];
}

static void keep_answer(Walk *walk, const Way *way)
{
    uint32_t answer = tuples_find(&walk->answers, walk->draft);
    Ids trace = walk->pattern->binds_path ? spell_out(walk, way) : (Ids){0};
    if ((answer != NO_TUPLE &&
         (!trace.count || !is_better_trace(trace, walk_trace(walk, answer)))) ||
        !ledger_balances(walk->ledger, way->at.entry))
        return;
    if (answer == NO_TUPLE) {
        answer = tuples_add(&walk->answers, walk->draft);
        idvec_push(walk->witnesses, (Id)walk->kept->count);
        idvec_push(walk->kept, NO_ID);
        idvec_append(walk->kept, trace.ids, trace.count);
    }
    Id *room = walk->kept->ids + walk->witnesses->ids[answer];
    room[0] = (Id)trace.count;
    if (trace.count)
        memcpy(room + 1, trace.ids, trace.count * sizeof(Id));
}

static void extend_deepest(Walk *walk)
{
    walk->current = walk->n_ways - 1;
    Way *way = &walk->ways[walk->current];
    walk->marks->ids[way->place] = way->is_open ? NO_WAY : walk->current;
    if (way->is_open) {
        walk->n_ways--;
        return;
    }
    way->is_open = true;
    ledger_truncate(walk->ledger, way->n_entries);
    const Way left = *way;
    if (route_follow(walk->route, &left.at, push_unless_repeated, walk) &&
        draft_answer(walk, &left))
        keep_answer(walk, &left);
}

void walk_start(Walk *walk, Id source, bool may_stay)
{
    if (source == walk->source && may_stay == walk->may_stay)
        return;
    walk->source = source;
    walk->may_stay = may_stay;
    walk->n_ways = walk->current = 0;
    walk->queue->count = walk->latest->count = walk->marks->count = 0;
    walk->witnesses->count = walk->kept->count = 0;
    tuples_reset(&walk->places);
    tuples_reset(&walk->answers);
    Way start = {route_start(walk->route, source)};
    if (walk->best_first) {
        find_place(walk, (Id[3]){source, start.at.state});
        idvec_push(walk->latest, 0);
        enqueue(walk, add_way(walk, &start));
    } else {
        find_place(walk, (Id[3]){NO_ID});
        start.n_entries = ledger_count(walk->ledger);
        add_way(walk, &start);
    }
}

/* Depth first, a shorter trace may turn up until the very end. */
bool walk_on(Walk *walk)
{
    uint32_t known = walk->answers.count;
    bool to_the_end = walk->pattern->binds_path && !walk->best_first;
    while ((walk->best_first ? walk->queue->count : walk->n_ways) &&
           (to_the_end || walk->answers.count == known) &&
           path_context_spend(walk->scope, LOOKUP_WORK))
        (walk->best_first ? extend_best : extend_deepest)(walk);
    return walk->answers.count > known && !walk->scope->stopped;
}
