#include "engine/path/stateful/path_search.h"

#define NO_PATH UINT32_MAX

/* A path, as its last configuration and a pointer to its prefix before the last hop. */
typedef struct {
    Configuration at;
    uint32_t parent;
    uint32_t hops;
    Id predicate;    /* Of the last hop. */
    uint32_t vertex; /* Its number in `vertices`. */
    union {
        struct { /* Best first. */
            double cost;
            uint32_t rank;     /* Among the paths with as many hops, by their terms. */
            uint32_t previous; /* The path that expanded this vertex before it. */
        };
        struct { /* Depth first. */
            bool is_open;
            uint32_t n_entries; /* The size of `aggregates` when the path was found. */
        };
    };
} PartialPath;

struct PathSearch {
    PathContext *context;
    const Op *pattern;
    const VarSet *vars;
    StatefulAutomaton *automaton;
    AggregateTable *aggregates;
    bool backward, best_first;

    Id source;
    bool allows_zero_length;
    PartialPath *paths; /* Depth first, this is the stack. */
    uint32_t n_paths;
    size_t capacity;
    uint32_t current;    /* The path that is being expanded. */
    IdVec *queue;        /* Best first: a binary heap of paths. */
    TupleTable vertices; /* Best first: node, state and bindings. Depth first: node and step. */
    IdVec *last_queued;  /* Best first, by vertex: the last path to it that was queued. */
    IdVec *marks; /* By vertex: the last path that expanded it. Depth first: the open path there. */

    TupleTable answers;
    IdVec *witnesses;     /* By answer: its path. Depth first: its offset in `stored_values`. */
    IdVec *stored_values; /* Path values, each after its length. */
    IdVec *value;
    Id *candidate; /* The answer that is being built. */
};

static void path_search_clear(void *data)
{
    PathSearch *search = data;
    tuple_table_clear(&search->vertices);
    tuple_table_clear(&search->answers);
    budget_realloc(search->context->budget, search->paths, search->capacity * sizeof(PartialPath),
                   0);
}

PathSearch *path_search_new(PathContext *context, const Op *pattern, const VarSet *vars,
                            bool backward)
{
    PathSearch *search = ARENA_NEW(context->arena, PathSearch, 1);
    StatefulAutomaton *automaton = stateful_automaton_new(context, pattern, vars, backward);
    *search = (PathSearch){
        .context = context,
        .pattern = pattern,
        .vars = vars,
        .automaton = automaton,
        .aggregates = stateful_automaton_aggregates(automaton),
        .backward = backward,
        .best_first = aggregate_table_is_monotone(stateful_automaton_aggregates(automaton)),
        .queue = path_context_new_vec(context),
        .last_queued = path_context_new_vec(context),
        .marks = path_context_new_vec(context),
        .witnesses = path_context_new_vec(context),
        .stored_values = path_context_new_vec(context),
        .value = path_context_new_vec(context),
        .candidate = ARENA_NEW(context->arena, Id, 1 + vars->count),
    };
    tuple_table_init(&search->vertices, 3, context->budget);
    tuple_table_init(&search->answers, 1 + vars->count, context->budget);
    return arena_defer(context->arena, search, path_search_clear);
}

const TupleTable *path_search_answers(const PathSearch *search)
{
    return &search->answers;
}

static uint32_t add_path(PathSearch *search, const PartialPath *path)
{
    if (search->n_paths == search->capacity) {
        size_t old_bytes = search->capacity * sizeof(PartialPath);
        search->capacity = 2 * search->capacity + 16;
        search->paths = budget_realloc(search->context->budget, search->paths, old_bytes,
                                       search->capacity * sizeof(PartialPath));
    }
    search->paths[search->n_paths] = *path;
    return search->n_paths++;
}

/* The current path, extended by one step. */
static PartialPath extended(const PathSearch *search, const Configuration *to)
{
    const PartialPath *from = &search->paths[search->current];
    if (to->predicate)
        return (PartialPath){.at = *to,
                             .parent = search->current,
                             .hops = from->hops + 1,
                             .predicate = to->predicate};
    return (PartialPath){
        .at = *to, .parent = from->parent, .hops = from->hops, .predicate = from->predicate};
}

static uint32_t find_vertex(PathSearch *search, const Id vertex[3])
{
    uint32_t number = tuple_table_add(&search->vertices, vertex);
    if (number == search->marks->count)
        idvec_push(search->marks, NO_PATH);
    return number;
}

static Ids reconstruct(PathSearch *search, const PartialPath *path)
{
    size_t count = 2 * (size_t)path->hops + 1;
    search->value->count = 0;
    idvec_reserve(search->value, count);
    Id *terms = search->value->ids;
    for (size_t i = 0; i < count; i += 2, path = &search->paths[path->parent]) {
        terms[search->backward ? i : count - 1 - i] = path->at.node;
        if (path->hops)
            terms[search->backward ? i + 1 : count - 2 - i] = path->predicate;
    }
    path_context_spend(search->context, count);
    return (Ids){terms, count};
}

Ids path_search_value(PathSearch *search, uint32_t answer)
{
    uint32_t witness = search->witnesses->ids[answer];
    if (search->best_first)
        return reconstruct(search, &search->paths[witness]);
    return (Ids){search->stored_values->ids + witness + 1, search->stored_values->ids[witness]};
}

/* A variable of the path that is also an end has that end's value in every answer. */
static bool unify_with_end(PathSearch *search, VarOrTerm end, Id value)
{
    for (size_t i = 0; i < search->vars->count && !end.term; i++) {
        Id *bound = &search->candidate[1 + i];
        if (search->vars->vars[i] != end.var)
            continue;
        if (*bound && *bound != value)
            return false;
        *bound = value;
    }
    return true;
}

/* Sets `candidate` to the answer of an accepted path, and returns whether its ends allow it. */
static bool make_candidate(PathSearch *search, const PartialPath *path)
{
    const Op *pattern = search->pattern;
    search->candidate[0] = path->at.node;
    memcpy(search->candidate + 1, stateful_automaton_bindings(search->automaton, &path->at),
           search->vars->count * sizeof(Id));
    return (path->hops || search->allows_zero_length) &&
           unify_with_end(search, search->backward ? pattern->o : pattern->s, search->source) &&
           unify_with_end(search, search->backward ? pattern->s : pattern->o, path->at.node);
}

/* Best first. */

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Orders two paths with as many hops by their terms, from the subject on. */
static int compare_terms(const PathSearch *search, const PartialPath *a, const PartialPath *b)
{
    if (!a->hops)
        return 0;
    int earlier = COMPARE(search->paths[a->parent].rank, search->paths[b->parent].rank);
    int predicate = COMPARE(a->predicate, b->predicate);
    int node = COMPARE(a->at.node, b->at.node);
    int first = search->backward ? node : earlier;
    int last = search->backward ? earlier : node;
    return first ? first : predicate ? predicate : last;
}

static int compare_paths(const PathSearch *search, const PartialPath *a, const PartialPath *b)
{
    int order = search->pattern->binds_path ? COMPARE(a->hops, b->hops) : 0;
    if (!order && search->pattern->binds_path)
        order = compare_terms(search, a, b);
    return order ? order : COMPARE(a->cost, b->cost);
}

static bool comes_before(const PathSearch *search, uint32_t first, uint32_t second)
{
    int order = compare_paths(search, &search->paths[first], &search->paths[second]);
    return order ? order < 0 : first < second;
}

static void enqueue(PathSearch *search, uint32_t path)
{
    idvec_push(search->queue, path);
    Id *heap = search->queue->ids;
    size_t at = search->queue->count - 1;
    for (; at && comes_before(search, path, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = path;
}

static uint32_t dequeue(PathSearch *search)
{
    Id *heap = search->queue->ids;
    uint32_t best = heap[0];
    size_t count = --search->queue->count;
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && comes_before(search, heap[child + 1], heap[child]);
        if (!comes_before(search, heap[child], heap[count]))
            break;
        heap[at] = heap[child];
    }
    heap[at] = heap[count];
    return best;
}

/* Whether a path that has expanded the same vertex has totals that are no greater. */
static bool is_dominated(PathSearch *search, const PartialPath *path)
{
    for (uint32_t previous = search->marks->ids[path->vertex]; previous != NO_PATH;
         previous = search->paths[previous].previous)
        if (!path_context_spend(search->context, 1) ||
            aggregate_table_dominates(search->aggregates, search->paths[previous].at.entry,
                                      path->at.entry))
            return true;
    return false;
}

static void relax(void *data, const Configuration *to)
{
    PathSearch *search = data;
    PartialPath path = extended(search, to);
    path.vertex = find_vertex(search, (Id[]){to->node, to->state, to->bindings});
    path.cost = aggregate_table_cost(search->aggregates, to->entry);
    if (path.vertex == search->last_queued->count) {
        idvec_push(search->last_queued, NO_PATH);
    } else {
        const PartialPath *last_queued = &search->paths[search->last_queued->ids[path.vertex]];
        if ((compare_paths(search, last_queued, &path) <= 0 &&
             aggregate_table_dominates(search->aggregates, last_queued->at.entry, to->entry)) ||
            is_dominated(search, &path))
            return;
    }
    enqueue(search, search->last_queued->ids[path.vertex] = add_path(search, &path));
}

static void expand_best(PathSearch *search)
{
    uint32_t best = dequeue(search);
    PartialPath *path = &search->paths[best];
    if (is_dominated(search, path))
        return;
    Id *mark = &search->marks->ids[path->vertex];
    const PartialPath *last = &search->paths[search->current];
    if (search->pattern->binds_path)
        path->rank =
            last->rank + (path->hops != last->hops || compare_terms(search, path, last) != 0);
    path->previous = *mark;
    search->current = *mark = best;
    const PartialPath expanded = *path;
    if (stateful_automaton_follow(search->automaton, &expanded.at, relax, search) &&
        make_candidate(search, &expanded) &&
        aggregate_table_satisfied(search->aggregates, expanded.at.entry) &&
        tuple_table_add(&search->answers, search->candidate) == search->witnesses->count)
        idvec_push(search->witnesses, best);
}

/* Depth first. */

static void push_unless_repeated(void *data, const Configuration *to)
{
    PathSearch *search = data;
    PartialPath path = extended(search, to);
    /* A hop is identified by the node that it reaches from the subject's side, and a `self` step by
     * the number of hops before it. */
    Id reached = search->backward ? search->paths[search->current].at.node : to->node;
    path.vertex = find_vertex(search, (Id[]){reached, to->step, to->predicate ? 0 : path.hops + 1});
    path.n_entries = aggregate_table_count(search->aggregates);
    if (search->marks->ids[path.vertex] == NO_PATH)
        add_path(search, &path);
}

static bool is_better_value(Ids value, Ids other)
{
    if (value.count != other.count)
        return value.count < other.count;
    size_t at = 0;
    while (at + 1 < value.count && value.ids[at] == other.ids[at])
        at++;
    return value.ids[at] < other.ids[at];
}

static void keep_answer(PathSearch *search, const PartialPath *path)
{
    uint32_t answer = tuple_table_find(&search->answers, search->candidate);
    Ids value = search->pattern->binds_path ? reconstruct(search, path) : (Ids){0};
    if ((answer != NO_TUPLE &&
         (!value.count || !is_better_value(value, path_search_value(search, answer)))) ||
        !aggregate_table_satisfied(search->aggregates, path->at.entry))
        return;
    if (answer == NO_TUPLE) {
        answer = tuple_table_add(&search->answers, search->candidate);
        idvec_push(search->witnesses, (Id)search->stored_values->count);
        idvec_push(search->stored_values, NO_ID);
        idvec_append(search->stored_values, value.ids, value.count);
    }
    Id *room = search->stored_values->ids + search->witnesses->ids[answer];
    room[0] = (Id)value.count;
    if (value.count)
        memcpy(room + 1, value.ids, value.count * sizeof(Id));
}

static void expand_deepest(PathSearch *search)
{
    search->current = search->n_paths - 1;
    PartialPath *path = &search->paths[search->current];
    search->marks->ids[path->vertex] = path->is_open ? NO_PATH : search->current;
    if (path->is_open) {
        search->n_paths--;
        return;
    }
    path->is_open = true;
    aggregate_table_truncate(search->aggregates, path->n_entries);
    const PartialPath expanded = *path;
    if (stateful_automaton_follow(search->automaton, &expanded.at, push_unless_repeated, search) &&
        make_candidate(search, &expanded))
        keep_answer(search, &expanded);
}

void path_search_start(PathSearch *search, Id source, bool allows_zero_length)
{
    if (source == search->source && allows_zero_length == search->allows_zero_length)
        return;
    search->source = source;
    search->allows_zero_length = allows_zero_length;
    search->n_paths = search->current = 0;
    search->queue->count = search->last_queued->count = search->marks->count = 0;
    search->witnesses->count = search->stored_values->count = 0;
    tuple_table_reset(&search->vertices);
    tuple_table_reset(&search->answers);
    PartialPath start = {stateful_automaton_start(search->automaton, source)};
    if (search->best_first) {
        find_vertex(search, (Id[3]){source, start.at.state});
        idvec_push(search->last_queued, 0);
        enqueue(search, add_path(search, &start));
    } else {
        find_vertex(search, (Id[3]){NO_ID});
        start.n_entries = aggregate_table_count(search->aggregates);
        add_path(search, &start);
    }
}

/* Depth first, a shorter path value may turn up until the very end. */
bool path_search_advance(PathSearch *search)
{
    uint32_t known = search->answers.count;
    bool to_the_end = search->pattern->binds_path && !search->best_first;
    while ((search->best_first ? search->queue->count : search->n_paths) &&
           (to_the_end || search->answers.count == known) &&
           path_context_spend(search->context, LOOKUP_WORK))
        (search->best_first ? expand_best : expand_deepest)(search);
    return search->answers.count > known && !search->context->stopped;
}
