#include "engine/path/search.h"

#include "engine/store/active_domain.h"

enum {
    SLICE_BATCH = 4096,
    NEW_MEMO_ENTRIES_PER_SEARCH = 4,
    MAX_MEMO_IDS = 1 << 22,
    MAX_MEMO_STATES = 256
};

typedef struct {
    Visited visited;
    size_t followed; /* How many of its terms have been expanded. The rest are the frontier. */
    bool followed_everywhere;
    bool queued, touched, deferring;
} State;

/* Many searches pass through few predicates. So for a transition that leads to predicates, outside
 * any loop, the result of the rest of the path is memoised for each predicate. */
typedef struct {
    GHashTable *starts; /* From a predicate to one past the position of its count in `found`. */
    IdVec found;        /* Counts, each followed by that many terms. */
} SuffixMemo;

struct ProductSearch {
    const Automaton *automaton;
    PathContext *context;
    State *states;
    uint32_t *queue; /* A ring of the states that have terms to follow. */
    size_t queue_head, n_queued;
    uint32_t *touched;
    size_t n_touched;
    uint32_t *deferring; /* The states that have deferred slices. */
    size_t n_deferring;
    Id source;
    bool enumerated;

    size_t n_starts;
    SuffixMemo **memos; /* For each transition, or NULL. */
    unsigned new_entries_allowed;
    ProductSearch *suffix_search; /* Fills the memos, and uses none. */
    Visited predicates;
};

static void visited_clear(Visited *visited)
{
    idset_clear(&visited->terms);
    g_clear_pointer(&visited->deferred, g_array_unref);
}

static void reset(ProductSearch *search)
{
    for (size_t i = 0; i < search->n_touched; i++) {
        State *state = &search->states[search->touched[i]];
        idset_reset(&state->visited.terms);
        if (state->deferring)
            g_array_set_size(state->visited.deferred, 0);
        state->followed = 0;
        state->visited.everything = state->followed_everywhere = false;
        state->queued = state->touched = state->deferring = false;
    }
    search->n_touched = search->n_queued = search->n_deferring = 0;
    search->source = NO_ID;
    search->enumerated = false;
}

void search_release(ProductSearch *search)
{
    reset(search);
    for (uint32_t i = 0; i < search->automaton->n_states; i++)
        visited_clear(&search->states[i].visited);
    visited_clear(&search->predicates);
}

ProductSearch *search_new(const Automaton *automaton)
{
    PathContext *context = automaton->context;
    ProductSearch *search = ARENA_NEW(context->arena, ProductSearch, 1);
    *search = (ProductSearch){
        .automaton = automaton,
        .context = context,
        .states = ARENA_NEW(context->arena, State, automaton->n_states),
        .queue = ARENA_NEW(context->arena, uint32_t, automaton->n_states),
        .touched = ARENA_NEW(context->arena, uint32_t, automaton->n_states),
        .deferring = ARENA_NEW(context->arena, uint32_t, automaton->n_states),
        .predicates.terms.list.budget = context->budget,
    };
    for (uint32_t i = 0; i < automaton->n_states; i++)
        search->states[i].visited.terms.list.budget = context->budget;
    return arena_defer(context->arena, search, (GDestroyNotify)search_release);
}

static bool has_work(const State *state)
{
    return state->visited.everything ? !state->followed_everywhere
                                     : state->followed < state->visited.terms.list.count;
}

/* Updates the work lists after terms or slices were added to a state. */
static inline void schedule(ProductSearch *search, uint32_t number)
{
    State *state = &search->states[number];
    const Automaton *automaton = search->automaton;
    if (!state->touched) {
        state->touched = true;
        search->touched[search->n_touched++] = number;
    }
    if (state->visited.deferred && state->visited.deferred->len && !state->deferring) {
        state->deferring = true;
        search->deferring[search->n_deferring++] = number;
    }
    if (!state->queued && has_work(state) &&
        automaton->first[number] < automaton->first[number + 1]) {
        size_t tail = search->queue_head + search->n_queued++;
        state->queued = true;
        search->queue[tail < automaton->n_states ? tail : tail - automaton->n_states] = number;
    }
}

static void start_at(ProductSearch *search, uint32_t state, Id source)
{
    reset(search);
    idset_add(&search->states[state].visited.terms, source);
    schedule(search, state);
}

static void memo_clear(void *data)
{
    SuffixMemo *memo = data;
    g_hash_table_unref(memo->starts);
    idvec_clear(&memo->found);
}

static void prepare_memos(ProductSearch *search)
{
    const Automaton *automaton = search->automaton;
    Arena *arena = search->context->arena;
    search->memos = ARENA_NEW(arena, SuffixMemo *, automaton->n_transitions);
    for (size_t i = 0; i < automaton->n_transitions; i++) {
        const Transition *transition = &automaton->transitions[i];
        if (!transition->step || !step_reaches_predicates(transition->step) ||
            automaton_leads_to(automaton, transition->to, transition->from))
            continue;
        SuffixMemo empty = {g_hash_table_new(NULL, NULL), {.budget = search->context->budget}};
        search->memos[i] = arena_copy(arena, &empty, sizeof empty);
        arena_defer(arena, search->memos[i], memo_clear);
        if (!search->suffix_search)
            search->suffix_search = search_new(automaton);
    }
}

void search_start(ProductSearch *search, Id source)
{
    if (++search->n_starts == 3 && search->automaton->n_states <= MAX_MEMO_STATES)
        prepare_memos(search);
    start_at(search, search->automaton->start, source);
    search->source = source;
    search->new_entries_allowed = NEW_MEMO_ENTRIES_PER_SEARCH;
}

void search_resume(ProductSearch *search, Id source)
{
    if (search->source != source)
        search_start(search, source);
}

Id search_source(const ProductSearch *search)
{
    return search->source;
}

void search_start_among(ProductSearch *search, const Id *sources, size_t count)
{
    reset(search);
    idset_add_all(&search->states[search->automaton->start].visited.terms, sources, count);
    schedule(search, search->automaton->start);
}

void search_add_source(ProductSearch *search, Id source)
{
    idset_add(&search->states[search->automaton->start].visited.terms, source);
    schedule(search, search->automaton->start);
}

void search_start_everywhere(ProductSearch *search)
{
    reset(search);
    search->states[search->automaton->start].visited.everything = true;
    schedule(search, search->automaton->start);
}

/* The memo entry of a predicate, as a count and that many terms, or NULL. Each new entry costs a
 * search of its own, so a search may add only a few and keep its bound. */
static const Id *memoised_suffix(ProductSearch *search, SuffixMemo *memo, uint32_t state,
                                 Id predicate)
{
    void *key = GUINT_TO_POINTER(predicate);
    size_t start = GPOINTER_TO_SIZE(g_hash_table_lookup(memo->starts, key));
    if (!start && search->new_entries_allowed && memo->found.count < MAX_MEMO_IDS) {
        search->new_entries_allowed--;
        start_at(search->suffix_search, state, predicate);
        search_finish(search->suffix_search);
        search_enumerate_all(search->suffix_search);
        const IdVec *found = &search_found(search->suffix_search)->list;
        idvec_push(&memo->found, (Id)found->count);
        start = memo->found.count;
        idvec_append(&memo->found, found->ids, found->count);
        g_hash_table_insert(memo->starts, key, GSIZE_TO_POINTER(start));
    }
    return start ? memo->found.ids + start - 1 : NULL;
}

static void follow_with_memo(ProductSearch *search, const Transition *transition, SuffixMemo *memo,
                             const Id *from, size_t count)
{
    const IdVec *predicates = &search->predicates.terms.list;
    IdSet *found = &search->states[search->automaton->accept].visited.terms;
    idset_reset(&search->predicates.terms);
    step_follow(transition->step, from, count, &search->predicates);
    for (size_t i = 0; i < predicates->count; i++) {
        const Id *known = memoised_suffix(search, memo, transition->to, predicates->ids[i]);
        if (known)
            idset_add_all(found, known + 1, known[0]);
        else
            idset_add(&search->states[transition->to].visited.terms, predicates->ids[i]);
        search->context->work += LOOKUP_WORK / 2 + (known ? known[0] : 0);
    }
    schedule(search, search->automaton->accept);
}

static void follow_everywhere(ProductSearch *search, uint32_t number)
{
    const Automaton *automaton = search->automaton;
    search->states[number].followed_everywhere = true;
    for (uint32_t i = automaton->first[number]; i < automaton->first[number + 1]; i++) {
        const Transition *transition = &automaton->transitions[i];
        Visited *to = &search->states[transition->to].visited;
        if (!transition->step)
            to->everything = true;
        else if (!to->everything)
            step_follow_everywhere(transition->step, to);
        schedule(search, transition->to);
    }
}

static void follow_batch(ProductSearch *search, uint32_t number)
{
    const Automaton *automaton = search->automaton;
    State *state = &search->states[number];
    Id from[STEP_BATCH]; /* A copy, because a loop makes the state's list grow and move. */
    size_t count = MIN(state->visited.terms.list.count - state->followed, STEP_BATCH);
    for (size_t i = 0; i < count; i++)
        from[i] = state->visited.terms.list.ids[state->followed + i];
    state->followed += count;
    for (uint32_t i = automaton->first[number]; i < automaton->first[number + 1]; i++) {
        const Transition *transition = &automaton->transitions[i];
        Visited *to = &search->states[transition->to].visited;
        if (!transition->step)
            idset_add_all(&to->terms, from, count);
        else if (search->memos && search->memos[i])
            follow_with_memo(search, transition, search->memos[i], from, count);
        else
            step_follow(transition->step, from, count, to);
        schedule(search, transition->to);
    }
    search->context->work += count;
}

static void follow_next_state(ProductSearch *search)
{
    uint32_t number = search->queue[search->queue_head++];
    if (search->queue_head == search->automaton->n_states)
        search->queue_head = 0;
    search->n_queued--;
    if (search->states[number].visited.everything)
        follow_everywhere(search, number);
    else
        follow_batch(search, number);
    search->states[number].queued = false;
    schedule(search, number);
}

static void read_deferred_slice(ProductSearch *search)
{
    uint32_t number = search->deferring[search->n_deferring - 1];
    State *state = &search->states[number];
    GArray *deferred = state->visited.deferred;
    IdSlice *slice = &g_array_index(deferred, IdSlice, deferred->len - 1);
    size_t count = MIN(slice->count, SLICE_BATCH);
    idset_add_all(&state->visited.terms, slice->ids, count);
    slice->ids += count;
    slice->count -= count;
    slice->distinct = MIN(slice->distinct, slice->count);
    if (!slice->count && !g_array_set_size(deferred, deferred->len - 1)->len) {
        state->deferring = false;
        search->n_deferring--;
    }
    search->context->work += count;
    schedule(search, number);
}

bool search_advance(ProductSearch *search, size_t work)
{
    PathContext *context = search->context;
    size_t began = context->work;
    while ((search->n_queued || search->n_deferring) && path_context_spend(context, 1)) {
        if (context->work - began > work)
            return false;
        if (search->n_queued)
            follow_next_state(search);
        else
            read_deferred_slice(search);
    }
    return true;
}

void search_finish(ProductSearch *search)
{
    search_advance(search, SIZE_MAX);
}

/* Whether the next state in the queue has a call, whose cost has no bound. */
static bool is_about_to_call(const ProductSearch *search)
{
    const Automaton *automaton = search->automaton;
    if (!automaton->has_calls || !search->n_queued)
        return false;
    uint32_t number = search->queue[search->queue_head];
    for (uint32_t i = automaton->first[number]; i < automaton->first[number + 1]; i++)
        if (automaton->transitions[i].step && automaton->transitions[i].step->axis == AXIS_CALL)
            return true;
    return false;
}

/* Whether the next state in the queue would run an expensive test on every term of the graph. */
static bool is_about_to_test_all(const ProductSearch *search)
{
    const Automaton *automaton = search->automaton;
    if (!search->n_queued || !search->states[search->queue[search->queue_head]].visited.everything)
        return false;
    uint32_t number = search->queue[search->queue_head];
    for (uint32_t i = automaton->first[number]; i < automaton->first[number + 1]; i++) {
        const Step *step = automaton->transitions[i].step;
        if (step && step->axis == AXIS_SELF && step->filter->evaluated)
            return true;
    }
    return false;
}

SearchEstimate search_estimate(ProductSearch *search, size_t work)
{
    PathContext *context = search->context;
    for (size_t began = context->work; search->n_queued && context->work - began <= work;) {
        if (!path_context_spend(context, 1) || is_about_to_call(search) ||
            is_about_to_test_all(search))
            break;
        follow_next_state(search);
    }
    SearchEstimate estimate = {.open_ended = search->n_queued > 0};
    double largest = (double)search_found(search)->list.count;
    double sum = largest;
    for (size_t i = 0; i < search->n_touched; i++) {
        const State *state = &search->states[search->touched[i]];
        for (guint j = 0; state->deferring && j < state->visited.deferred->len; j++) {
            const IdSlice *slice = &g_array_index(state->visited.deferred, IdSlice, j);
            largest = MAX(largest, (double)slice->distinct);
            sum += (double)slice->distinct;
            estimate.work += slice->count;
        }
        if (state->queued && !state->visited.everything)
            sum += 8.0 * (double)(state->visited.terms.list.count - state->followed);
    }
    if (is_about_to_call(search) || is_about_to_test_all(search)) {
        estimate.work += graph_size_bound(context->graph);
        if (search->states[search->queue[search->queue_head]].visited.everything)
            sum += (double)active_domain_size_bound(context->graph) / 4;
    }
    /* The slices overlap by an unknown amount. */
    estimate.terms = largest + (sum - largest) / 4;
    if (search_found_everything(search))
        estimate.terms = (double)active_domain_size_bound(context->graph);
    return estimate;
}

const IdSet *search_found(const ProductSearch *search)
{
    return &search->states[search->automaton->accept].visited.terms;
}

void search_sort_found(ProductSearch *search, size_t start)
{
    idset_sort_from(&search->states[search->automaton->accept].visited.terms, start);
}

bool search_found_everything(const ProductSearch *search)
{
    return search->states[search->automaton->accept].visited.everything;
}

void search_enumerate_all(ProductSearch *search)
{
    Visited *found = &search->states[search->automaton->accept].visited;
    if (!found->everything || search->enumerated)
        return;
    const PathContext *context = search->context;
    search->enumerated = true;
    active_domain_collect(DOMAIN_TERMS, context->graph, context->terms, &found->terms);
}
