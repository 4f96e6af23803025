#include "engine/path/automaton.h"

#include "engine/algebra/nfa.h"

typedef struct {
    PathContext *context;
    GArray *transitions;
    uint32_t n_states;
    uint32_t start, accept;
} Builder;

static void connect(Builder *builder, uint32_t from, uint32_t to, const Step *step)
{
    Transition transition = {from, to, step};
    g_array_append_val(builder->transitions, transition);
}

static void connect_step(Builder *builder, const Path *path, uint32_t from, uint32_t to)
{
    const Step *step = step_new(builder->context, path);
    if (!step_is_empty(step))
        connect(builder, from, to,
                step->axis == AXIS_SELF && step->filter->universal ? NULL : step);
}

/* Counting sort of the transitions by source state. Reverses each if `backward`. */
static Automaton to_adjacency(const Builder *builder, bool backward)
{
    Arena *arena = builder->context->arena;
    const Transition *given = (const Transition *)builder->transitions->data;
    size_t count = builder->transitions->len;
    uint32_t *first = ARENA_NEW(arena, uint32_t, builder->n_states + 2);
    Transition *sorted = ARENA_NEW(arena, Transition, count);
    for (size_t i = 0; i < count; i++)
        first[(backward ? given[i].to : given[i].from) + 2]++;
    for (uint32_t state = 0; state < builder->n_states; state++)
        first[state + 2] += first[state + 1];
    for (size_t i = 0; i < count; i++) {
        Transition edge = backward ? (Transition){given[i].to, given[i].from} : given[i];
        sorted[first[edge.from + 1]++] = edge;
    }
    return (Automaton){
        .context = builder->context,
        .n_states = builder->n_states,
        .start = builder->start,
        .accept = builder->accept,
        .n_transitions = count,
        .transitions = sorted,
        .first = first,
    };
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

/* Drops epsilon self-loops, and the transitions on no path from the start to the accepting state.
 */
static void trim(Builder *builder)
{
    Automaton forward = to_adjacency(builder, false);
    Automaton backward = to_adjacency(builder, true);
    g_autofree bool *reached = reachable(&forward, builder->start, always);
    g_autofree bool *useful = reachable(&backward, builder->accept, always);
    g_array_set_size(builder->transitions, 0);
    for (size_t i = 0; i < forward.n_transitions; i++) {
        Transition edge = forward.transitions[i];
        if (reached[edge.from] && useful[edge.to] && (edge.step || edge.from != edge.to))
            g_array_append_val(builder->transitions, edge);
    }
}

typedef struct {
    uint32_t merged_into;
    uint32_t in, out; /* Degrees. The start state has one extra in, and the accepting one out. */
} StateDegree;

static uint32_t representative(StateDegree *states, uint32_t state)
{
    while (states[state].merged_into != state)
        state = states[state].merged_into = states[states[state].merged_into].merged_into;
    return state;
}

/* Contracts, by union-find, each epsilon transition that is the only one out of its source or the
 * only one into its target. A search pays for every state that a term passes through. */
static void contract_epsilons(Builder *builder)
{
    Transition *edges = (Transition *)builder->transitions->data;
    g_autofree StateDegree *states = g_new0(StateDegree, builder->n_states);
    for (uint32_t state = 0; state < builder->n_states; state++)
        states[state] = (StateDegree){state, state == builder->start, state == builder->accept};
    for (size_t i = 0; i < builder->transitions->len; i++) {
        states[edges[i].from].out++;
        states[edges[i].to].in++;
    }
    for (size_t i = 0; i < builder->transitions->len; i++) {
        StateDegree *from = &states[representative(states, edges[i].from)];
        StateDegree *to = &states[representative(states, edges[i].to)];
        if (edges[i].step || from == to || (from->out > 1 && to->in > 1))
            continue;
        from->in += to->in - 1;
        from->out += to->out - 1;
        to->merged_into = from->merged_into;
    }
    guint kept = 0;
    for (size_t i = 0; i < builder->transitions->len; i++) {
        edges[kept] = (Transition){representative(states, edges[i].from),
                                   representative(states, edges[i].to), edges[i].step};
        kept += edges[kept].step || edges[kept].from != edges[kept].to;
    }
    g_array_set_size(builder->transitions, kept);
    builder->start = representative(states, builder->start);
    builder->accept = representative(states, builder->accept);
}

const Automaton *automaton_new(PathContext *context, const Path *path)
{
    return automaton_with_steps(context, path, NULL, NULL);
}

const Automaton *automaton_with_steps(PathContext *context, const Path *path, StepMaker make,
                                      void *data)
{
    g_autoptr(GArray) transitions = g_array_sized_new(FALSE, FALSE, sizeof(Transition), 32);
    /* Unrolled, a term passes through one state of `step+` and not two. A stateful path needs one
     * transition for each step as it is written. */
    Nfa nfa = nfa_from_path(context->arena, path, make ? NFA_UNROLL_NONE : NFA_UNROLL_STEPS);
    Builder builder = {.context = context,
                       .transitions = transitions,
                       .n_states = nfa.n_states,
                       .start = NFA_START,
                       .accept = NFA_ACCEPT};
    for (size_t i = 0; i < nfa.n_transitions; i++) {
        NfaTransition given = nfa.transitions[i];
        if (given.step && !make)
            connect_step(&builder, given.step, given.from, given.to);
        else
            connect(&builder, given.from, given.to, given.step ? make(data, given.step) : NULL);
    }
    trim(&builder);
    contract_epsilons(&builder);
    Automaton automaton = to_adjacency(&builder, false);
    for (size_t i = 0; i < automaton.n_transitions && !make; i++)
        automaton.has_calls |=
            automaton.transitions[i].step && automaton.transitions[i].step->axis == AXIS_CALL;
    return arena_copy(context->arena, &automaton, sizeof automaton);
}

static bool is_zero_length(const Step *step)
{
    return !step || step->axis == AXIS_SELF;
}

/* A step to another name counts too: it cannot list its terms, but the next step can. */
static bool is_zero_length_unlisted(const Step *step)
{
    return !step || step->axis == AXIS_ALIAS || (step->axis == AXIS_SELF && !step->filter->members);
}

FirstSteps automaton_first_steps(const Automaton *automaton)
{
    g_autofree bool *initial = reachable(automaton, automaton->start, is_zero_length_unlisted);
    FirstSteps opening = {
        .steps = ARENA_NEW(automaton->context->arena, const Step *, automaton->n_transitions),
        .anywhere = initial[automaton->accept],
    };
    for (size_t i = 0; i < automaton->n_transitions; i++) {
        const Step *step = automaton->transitions[i].step;
        if (!initial[automaton->transitions[i].from] || is_zero_length_unlisted(step))
            continue;
        if (step->axis == AXIS_JUMP)
            opening.anywhere = true;
        else
            opening.steps[opening.n_steps++] = step;
    }
    return opening;
}

bool automaton_is_nullable(const Automaton *automaton)
{
    g_autofree bool *initial = reachable(automaton, automaton->start, is_zero_length);
    return initial[automaton->accept];
}

bool automaton_leads_to(const Automaton *automaton, uint32_t from, uint32_t to)
{
    g_autofree bool *seen = reachable(automaton, from, always);
    return seen[to];
}
