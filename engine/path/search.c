#include "engine/path/search.h"

#include "engine/store/active_domain.h"

enum {
    STRETCH_BATCH = 4096,
    NEW_SHORTCUTS_PER_SEARCH = 4,
    MAX_SHORTCUT_IDS = 1 << 22,
    MAX_SHORTCUT_STATES = 256
};

typedef struct {
    Reached reached;
    size_t followed; /* How many of its terms the transitions have left. */
    bool followed_everywhere;
    bool queued, touched, putting_off;
} State;

/* Many searches pass through few predicates. So for a transition that leads to predicates, outside
 * any loop, what the rest of the path finds from each is kept. */
typedef struct {
    GHashTable *starts; /* From a predicate to one past the position of its count in `found`. */
    IdVec found;        /* Counts, each followed by that many terms. */
} Shortcuts;

struct Search {
    const Automaton *automaton;
    PathContext *scope;
    State *states;
    uint32_t *queue; /* A ring of the states that have terms to follow. */
    size_t queue_head, n_queued;
    uint32_t *touched;
    size_t n_touched;
    uint32_t *putting_off; /* The states that have stretches to read. */
    size_t n_putting_off;
    Id source;
    bool spelled_out;

    size_t n_starts;
    Shortcuts **shortcuts; /* For each transition, or NULL. */
    unsigned shortcuts_allowed;
    Search *scout; /* Finds shortcuts, and takes none. */
    Reached predicates;
};

static void reached_clear(Reached *reached)
{
    idset_clear(&reached->terms);
    g_clear_pointer(&reached->put_off, g_array_unref);
}

static void reset(Search *search)
{
    for (size_t i = 0; i < search->n_touched; i++) {
        State *state = &search->states[search->touched[i]];
        idset_reset(&state->reached.terms);
        if (state->putting_off)
            g_array_set_size(state->reached.put_off, 0);
        state->followed = 0;
        state->reached.everything = state->followed_everywhere = false;
        state->queued = state->touched = state->putting_off = false;
    }
    search->n_touched = search->n_queued = search->n_putting_off = 0;
    search->source = NO_ID;
    search->spelled_out = false;
}

void search_release(Search *search)
{
    reset(search);
    for (uint32_t i = 0; i < search->automaton->n_states; i++)
        reached_clear(&search->states[i].reached);
    reached_clear(&search->predicates);
}

Search *search_new(const Automaton *automaton)
{
    PathContext *scope = automaton->scope;
    Search *search = ARENA_NEW(scope->arena, Search, 1);
    *search = (Search){
        .automaton = automaton,
        .scope = scope,
        .states = ARENA_NEW(scope->arena, State, automaton->n_states),
        .queue = ARENA_NEW(scope->arena, uint32_t, automaton->n_states),
        .touched = ARENA_NEW(scope->arena, uint32_t, automaton->n_states),
        .putting_off = ARENA_NEW(scope->arena, uint32_t, automaton->n_states),
        .predicates.terms.list.budget = scope->budget,
    };
    for (uint32_t i = 0; i < automaton->n_states; i++)
        search->states[i].reached.terms.list.budget = scope->budget;
    return arena_defer(scope->arena, search, (GDestroyNotify)search_release);
}

static bool has_work(const State *state)
{
    return state->reached.everything ? !state->followed_everywhere
                                     : state->followed < state->reached.terms.list.count;
}

/* Books whatever has just reached a state. */
static inline void notice(Search *search, uint32_t number)
{
    State *state = &search->states[number];
    const Automaton *automaton = search->automaton;
    if (!state->touched) {
        state->touched = true;
        search->touched[search->n_touched++] = number;
    }
    if (state->reached.put_off && state->reached.put_off->len && !state->putting_off) {
        state->putting_off = true;
        search->putting_off[search->n_putting_off++] = number;
    }
    if (!state->queued && has_work(state) &&
        automaton->first[number] < automaton->first[number + 1]) {
        size_t tail = search->queue_head + search->n_queued++;
        state->queued = true;
        search->queue[tail < automaton->n_states ? tail : tail - automaton->n_states] = number;
    }
}

static void start_at(Search *search, uint32_t state, Id source)
{
    reset(search);
    idset_add(&search->states[state].reached.terms, source);
    notice(search, state);
}

static void shortcuts_clear(void *data)
{
    Shortcuts *shortcuts = data;
    g_hash_table_unref(shortcuts->starts);
    idvec_clear(&shortcuts->found);
}

static void prepare_shortcuts(Search *search)
{
    const Automaton *automaton = search->automaton;
    Arena *arena = search->scope->arena;
    search->shortcuts = ARENA_NEW(arena, Shortcuts *, automaton->n_transitions);
    for (size_t i = 0; i < automaton->n_transitions; i++) {
        const Transition *move = &automaton->transitions[i];
        if (!move->step || !step_reaches_predicates(move->step) ||
            automaton_leads_to(automaton, move->to, move->from))
            continue;
        Shortcuts empty = {g_hash_table_new(NULL, NULL), {.budget = search->scope->budget}};
        search->shortcuts[i] = arena_copy(arena, &empty, sizeof empty);
        arena_defer(arena, search->shortcuts[i], shortcuts_clear);
        if (!search->scout)
            search->scout = search_new(automaton);
    }
}

void search_start(Search *search, Id source)
{
    if (++search->n_starts == 3 && search->automaton->n_states <= MAX_SHORTCUT_STATES)
        prepare_shortcuts(search);
    start_at(search, search->automaton->start, source);
    search->source = source;
    search->shortcuts_allowed = NEW_SHORTCUTS_PER_SEARCH;
}

void search_resume(Search *search, Id source)
{
    if (search->source != source)
        search_start(search, source);
}

void search_start_among(Search *search, const Id *sources, size_t count)
{
    reset(search);
    idset_add_all(&search->states[search->automaton->start].reached.terms, sources, count);
    notice(search, search->automaton->start);
}

void search_add_source(Search *search, Id source)
{
    idset_add(&search->states[search->automaton->start].reached.terms, source);
    notice(search, search->automaton->start);
}

void search_start_everywhere(Search *search)
{
    reset(search);
    search->states[search->automaton->start].reached.everything = true;
    notice(search, search->automaton->start);
}

/* The count and the terms of a predicate's shortcut, or NULL. Each new one costs a search of its
 * own, so a search may make only a few and keep its bound. */
static const Id *shortcut(Search *search, Shortcuts *shortcuts, uint32_t state, Id predicate)
{
    void *key = GUINT_TO_POINTER(predicate);
    size_t start = GPOINTER_TO_SIZE(g_hash_table_lookup(shortcuts->starts, key));
    if (!start && search->shortcuts_allowed && shortcuts->found.count < MAX_SHORTCUT_IDS) {
        search->shortcuts_allowed--;
        start_at(search->scout, state, predicate);
        search_finish(search->scout);
        search_spell_out(search->scout);
        const IdVec *found = &search_found(search->scout)->list;
        idvec_push(&shortcuts->found, (Id)found->count);
        start = shortcuts->found.count;
        idvec_append(&shortcuts->found, found->ids, found->count);
        g_hash_table_insert(shortcuts->starts, key, GSIZE_TO_POINTER(start));
    }
    return start ? shortcuts->found.ids + start - 1 : NULL;
}

static void follow_with_shortcuts(Search *search, const Transition *move, Shortcuts *shortcuts,
                                  const Id *from, size_t count)
{
    const IdVec *predicates = &search->predicates.terms.list;
    IdSet *found = &search->states[search->automaton->accept].reached.terms;
    idset_reset(&search->predicates.terms);
    step_follow(move->step, from, count, &search->predicates);
    for (size_t i = 0; i < predicates->count; i++) {
        const Id *known = shortcut(search, shortcuts, move->to, predicates->ids[i]);
        if (known)
            idset_add_all(found, known + 1, known[0]);
        else
            idset_add(&search->states[move->to].reached.terms, predicates->ids[i]);
        search->scope->work += LOOKUP_WORK / 2 + (known ? known[0] : 0);
    }
    notice(search, search->automaton->accept);
}

static void follow_everywhere(Search *search, uint32_t number)
{
    const Automaton *automaton = search->automaton;
    search->states[number].followed_everywhere = true;
    for (uint32_t i = automaton->first[number]; i < automaton->first[number + 1]; i++) {
        const Transition *move = &automaton->transitions[i];
        Reached *to = &search->states[move->to].reached;
        if (!move->step)
            to->everything = true;
        else if (!to->everything)
            step_follow_everywhere(move->step, to);
        notice(search, move->to);
    }
}

static void follow_batch(Search *search, uint32_t number)
{
    const Automaton *automaton = search->automaton;
    State *state = &search->states[number];
    Id from[STEP_BATCH]; /* A copy, because a loop makes the state's list grow and move. */
    size_t count = MIN(state->reached.terms.list.count - state->followed, STEP_BATCH);
    for (size_t i = 0; i < count; i++)
        from[i] = state->reached.terms.list.ids[state->followed + i];
    state->followed += count;
    for (uint32_t i = automaton->first[number]; i < automaton->first[number + 1]; i++) {
        const Transition *move = &automaton->transitions[i];
        Reached *to = &search->states[move->to].reached;
        if (!move->step)
            idset_add_all(&to->terms, from, count);
        else if (search->shortcuts && search->shortcuts[i])
            follow_with_shortcuts(search, move, search->shortcuts[i], from, count);
        else
            step_follow(move->step, from, count, to);
        notice(search, move->to);
    }
    search->scope->work += count;
}

static void follow_next_state(Search *search)
{
    uint32_t number = search->queue[search->queue_head++];
    if (search->queue_head == search->automaton->n_states)
        search->queue_head = 0;
    search->n_queued--;
    if (search->states[number].reached.everything)
        follow_everywhere(search, number);
    else
        follow_batch(search, number);
    search->states[number].queued = false;
    notice(search, number);
}

static void read_some_stretch(Search *search)
{
    uint32_t number = search->putting_off[search->n_putting_off - 1];
    State *state = &search->states[number];
    GArray *put_off = state->reached.put_off;
    Stretch *stretch = &g_array_index(put_off, Stretch, put_off->len - 1);
    size_t count = MIN(stretch->count, STRETCH_BATCH);
    idset_add_all(&state->reached.terms, stretch->ids, count);
    stretch->ids += count;
    stretch->count -= count;
    stretch->distinct = MIN(stretch->distinct, stretch->count);
    if (!stretch->count && !g_array_set_size(put_off, put_off->len - 1)->len) {
        state->putting_off = false;
        search->n_putting_off--;
    }
    search->scope->work += count;
    notice(search, number);
}

bool search_advance(Search *search, size_t work)
{
    PathContext *scope = search->scope;
    size_t began = scope->work;
    while ((search->n_queued || search->n_putting_off) && path_context_spend(scope, 1)) {
        if (scope->work - began > work)
            return false;
        if (search->n_queued)
            follow_next_state(search);
        else
            read_some_stretch(search);
    }
    return true;
}

void search_finish(Search *search)
{
    search_advance(search, SIZE_MAX);
}

Outlook search_survey(Search *search, size_t work)
{
    PathContext *scope = search->scope;
    for (size_t began = scope->work; search->n_queued && scope->work - began <= work;) {
        if (!path_context_spend(scope, 1))
            break;
        follow_next_state(search);
    }
    Outlook outlook = {.open_ended = search->n_queued > 0};
    double largest = (double)search_found(search)->list.count;
    double sum = largest;
    for (size_t i = 0; i < search->n_touched; i++) {
        const State *state = &search->states[search->touched[i]];
        for (guint j = 0; state->putting_off && j < state->reached.put_off->len; j++) {
            const Stretch *stretch = &g_array_index(state->reached.put_off, Stretch, j);
            largest = MAX(largest, (double)stretch->distinct);
            sum += (double)stretch->distinct;
            outlook.work += stretch->count;
        }
        if (state->queued && !state->reached.everything)
            sum += 8.0 * (double)(state->reached.terms.list.count - state->followed);
    }
    /* The stretches overlap by an unknown amount. */
    outlook.terms = largest + (sum - largest) / 4;
    if (search_found_everything(search))
        outlook.terms = (double)active_domain_size_bound(scope->graph);
    return outlook;
}

const IdSet *search_found(const Search *search)
{
    return &search->states[search->automaton->accept].reached.terms;
}

void search_sort_found(Search *search, size_t start)
{
    idset_sort_from(&search->states[search->automaton->accept].reached.terms, start);
}

bool search_found_everything(const Search *search)
{
    return search->states[search->automaton->accept].reached.everything;
}

void search_spell_out(Search *search)
{
    Reached *found = &search->states[search->automaton->accept].reached;
    if (!found->everything || search->spelled_out)
        return;
    const PathContext *scope = search->scope;
    search->spelled_out = true;
    active_domain_collect(DOMAIN_TERMS, scope->graph, scope->context->terms, &found->terms);
}
