#include "engine/path/automaton.h"

#include "engine/algebra/nfa.h"

typedef struct {
    PathContext *scope;
    GArray *transitions;
    uint32_t n_states;
    uint32_t start, accept;
} Builder;

static void connect(Builder *builder, uint32_t from, uint32_t to, const Step *step)
{
    Transition transition = {from, to, step};
    g_array_append_val(builder->transitions, transition);
}

static void build_step(Builder *builder, const Path *path, uint32_t from, uint32_t to)
{
    const Step *step = step_new(builder->scope, path);
    if (!step_is_void(step))
        connect(builder, from, to,
                step->axis == AXIS_SELF && step->filter->universal ? NULL : step);
}

/* Groups the transitions by the state that they leave, turning them round if `backward`. */
static Automaton arrange(const Builder *builder, bool backward)
{
    Arena *arena = builder->scope->arena;
    const Transition *given = (const Transition *)builder->transitions->data;
    size_t count = builder->transitions->len;
    uint32_t *first = ARENA_NEW(arena, uint32_t, builder->n_states + 2);
    Transition *sorted = ARENA_NEW(arena, Transition, count);
    for (size_t i = 0; i < count; i++)
        first[(backward ? given[i].to : given[i].from) + 2]++;
    for (uint32_t state = 0; state < builder->n_states; state++)
        first[state + 2] += first[state + 1];
    for (size_t i = 0; i < count; i++) {
        Transition move = backward ? (Transition){given[i].to, given[i].from} : given[i];
        sorted[first[move.from + 1]++] = move;
    }
    return (Automaton){
        builder->scope, builder->n_states, builder->start, builder->accept, count, sorted, first};
}

typedef bool (*Passable)(const Step *step);

static bool always(const Step *step)
{
    return true;
}

/* For each state, whether passable transitions lead to it from `from`. Free with g_free(). */
static bool *reachable(const Automaton *automaton, uint32_t from, Passable passable)
{
    bool *seen = g_new0(bool, automaton->n_states);
    g_autofree uint32_t *stack = g_new(uint32_t, automaton->n_states);
    size_t depth = 0;
    seen[stack[depth++] = from] = true;
    while (depth) {
        uint32_t state = stack[--depth];
        for (uint32_t i = automaton->first[state]; i < automaton->first[state + 1]; i++) {
            const Transition *transition = &automaton->transitions[i];
            if (!seen[transition->to] && passable(transition->step))
                seen[stack[depth++] = transition->to] = true;
        }
    }
    return seen;
}

/* Drops the transitions that lie on no way from the start to the end, and empty loops. */
static void trim(Builder *builder)
{
    Automaton forward = arrange(builder, false);
    Automaton backward = arrange(builder, true);
    g_autofree bool *reached = reachable(&forward, builder->start, always);
    g_autofree bool *useful = reachable(&backward, builder->accept, always);
    g_array_set_size(builder->transitions, 0);
    for (size_t i = 0; i < forward.n_transitions; i++) {
        Transition move = forward.transitions[i];
        if (reached[move.from] && useful[move.to] && (move.step || move.from != move.to))
            g_array_append_val(builder->transitions, move);
    }
}

typedef struct {
    uint32_t merged_into;
    uint32_t in, out; /* The start counts as one way in, and the end as one way out. */
} Junction;

static uint32_t representative(Junction *states, uint32_t state)
{
    while (states[state].merged_into != state)
        state = states[state].merged_into = states[states[state].merged_into].merged_into;
    return state;
}

/* Merges the ends of each empty move that is the only way out of the one or into the other, since
 * a search pays for every state that a term passes through. */
static void contract(Builder *builder)
{
    Transition *moves = (Transition *)builder->transitions->data;
    g_autofree Junction *states = g_new0(Junction, builder->n_states);
    for (uint32_t state = 0; state < builder->n_states; state++)
        states[state] = (Junction){state, state == builder->start, state == builder->accept};
    for (size_t i = 0; i < builder->transitions->len; i++) {
        states[moves[i].from].out++;
        states[moves[i].to].in++;
    }
    for (size_t i = 0; i < builder->transitions->len; i++) {
        Junction *from = &states[representative(states, moves[i].from)];
        Junction *to = &states[representative(states, moves[i].to)];
        if (moves[i].step || from == to || (from->out > 1 && to->in > 1))
            continue;
        from->in += to->in - 1;
        from->out += to->out - 1;
        to->merged_into = from->merged_into;
    }
    guint kept = 0;
    for (size_t i = 0; i < builder->transitions->len; i++) {
        moves[kept] = (Transition){representative(states, moves[i].from),
                                   representative(states, moves[i].to), moves[i].step};
        kept += moves[kept].step || moves[kept].from != moves[kept].to;
    }
    g_array_set_size(builder->transitions, kept);
    builder->start = representative(states, builder->start);
    builder->accept = representative(states, builder->accept);
}

const Automaton *automaton_new(PathContext *scope, const Path *path)
{
    return automaton_with_steps(scope, path, NULL, NULL);
}

const Automaton *automaton_with_steps(PathContext *scope, const Path *path, StepMaker make,
                                      void *data)
{
    g_autoptr(GArray) transitions = g_array_sized_new(FALSE, FALSE, sizeof(Transition), 32);
    /* Unrolled, a term passes through one state of `step+` and not two. A stateful path needs one
     * transition for each step as it is written. */
    Nfa nfa = nfa_from_path(scope->arena, path, make ? NFA_UNROLL_NONE : NFA_UNROLL_STEPS);
    Builder builder = {.scope = scope,
                       .transitions = transitions,
                       .n_states = nfa.n_states,
                       .start = NFA_START,
                       .accept = NFA_ACCEPT};
    for (size_t i = 0; i < nfa.n_transitions; i++) {
        NfaTransition given = nfa.transitions[i];
        if (given.step && !make)
            build_step(&builder, given.step, given.from, given.to);
        else
            connect(&builder, given.from, given.to, given.step ? make(data, given.step) : NULL);
    }
    trim(&builder);
    contract(&builder);
    Automaton automaton = arrange(&builder, false);
    return arena_copy(scope->arena, &automaton, sizeof automaton);
}

static bool stays(const Step *step)
{
    return !step || step->axis == AXIS_SELF;
}

static bool stays_unlisted(const Step *step)
{
    return !step || (step->axis == AXIS_SELF && !step->filter->members);
}

Opening automaton_opening(const Automaton *automaton)
{
    g_autofree bool *early = reachable(automaton, automaton->start, stays_unlisted);
    Opening opening = {
        .steps = ARENA_NEW(automaton->scope->arena, const Step *, automaton->n_transitions),
        .anywhere = early[automaton->accept],
    };
    for (size_t i = 0; i < automaton->n_transitions; i++) {
        const Step *step = automaton->transitions[i].step;
        if (!early[automaton->transitions[i].from] || stays_unlisted(step))
            continue;
        if (step->axis == AXIS_JUMP)
            opening.anywhere = true;
        else
            opening.steps[opening.n_steps++] = step;
    }
    return opening;
}

bool automaton_can_stay(const Automaton *automaton)
{
    g_autofree bool *early = reachable(automaton, automaton->start, stays);
    return early[automaton->accept];
}

bool automaton_leads_to(const Automaton *automaton, uint32_t from, uint32_t to)
{
    g_autofree bool *seen = reachable(automaton, from, always);
    return seen[to];
}
