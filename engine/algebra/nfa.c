#include "engine/algebra/nfa.h"

typedef struct {
    GArray *transitions; /* Of NfaTransition. */
    uint32_t n_states;
    unsigned unroll;
} NfaBuilder;

static void add_path(NfaBuilder *builder, const Path *path, uint32_t from, uint32_t to);

static void add_transition(NfaBuilder *builder, uint32_t from, uint32_t to, const Path *step)
{
    NfaTransition transition = {from, to, step};
    if (step || from != to)
        g_array_append_val(builder->transitions, transition);
}

static bool is_one_step(const Path *path)
{
    for (size_t i = 0; path->kind == PATH_ALTERNATIVE && i < path->n_parts; i++)
        if (path->parts[i]->kind != PATH_STEP)
            return false;
    return path->kind == PATH_STEP || path->kind == PATH_ALTERNATIVE;
}

static bool should_unroll(const NfaBuilder *builder, const Path *body, uint32_t from)
{
    return ((builder->unroll & NFA_UNROLL_STEPS) && is_one_step(body)) ||
           ((builder->unroll & NFA_UNROLL_LEADING) && from == NFA_START);
}

static void add_repetition(NfaBuilder *builder, const Path *path, uint32_t from, uint32_t to)
{
    const Path *body = path->parts[0];
    uint32_t before = builder->n_states++;
    uint32_t after = before;
    if (path->kind == PATH_PLUS && should_unroll(builder, body, from)) {
        add_path(builder, body, from, before);
    } else {
        add_transition(builder, from, before, NULL);
        if (path->kind == PATH_PLUS)
            after = builder->n_states++;
    }
    add_path(builder, body, before, after);
    add_transition(builder, after, before, NULL);
    add_transition(builder, after, to, NULL);
}

/* Unless `from` is `to`, no new transition enters `from` or leaves `to`, so that the branches of an
 * alternative can share both states. */
static void add_path(NfaBuilder *builder, const Path *path, uint32_t from, uint32_t to)
{
    if (path->kind == PATH_STEP) {
        add_transition(builder, from, to, path);
    } else if (path->kind == PATH_STAR || path->kind == PATH_PLUS) {
        add_repetition(builder, path, from, to);
    } else if (path->kind == PATH_SEQUENCE && path->n_parts) {
        for (size_t i = 0; i < path->n_parts; i++) {
            uint32_t next = i + 1 == path->n_parts ? to : builder->n_states++;
            add_path(builder, path->parts[i], from, next);
            from = next;
        }
    } else {
        if (path->kind != PATH_ALTERNATIVE) /* An optional path, or the empty sequence. */
            add_transition(builder, from, to, NULL);
        for (size_t i = 0; i < path->n_parts; i++)
            add_path(builder, path->parts[i], from, to);
    }
}

Nfa nfa_from_path(Arena *arena, const Path *path, unsigned unroll)
{
    g_autoptr(GArray) transitions = g_array_sized_new(FALSE, FALSE, sizeof(NfaTransition), 32);
    NfaBuilder builder = {transitions, NFA_ACCEPT + 1, unroll};
    add_path(&builder, path, NFA_START, NFA_ACCEPT);
    return (Nfa){builder.n_states, transitions->len,
                 arena_copy(arena, transitions->data, transitions->len * sizeof(NfaTransition))};
}
