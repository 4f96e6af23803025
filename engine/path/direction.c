#include "engine/path/direction.h"

enum {
    SAMPLES = 16,
    FEW_SOURCES = 64,
    FAIR_WORK_PER_TRIPLE = 200,
    BACKWARD_ADVANTAGE = 4 /* Forward searches give subjects in order, which later joins like. */
};

Side *side_new(const Automaton *automaton, ActiveDomain universe)
{
    Side side = {automaton, universe, automaton_can_stay(automaton), search_new(automaton)};
    return arena_copy(automaton->scope->arena, &side, sizeof side);
}

static void collect_sources(const Side *side, IdSet *sources)
{
    const PathContext *scope = side->automaton->scope;
    const Dict *terms = scope->context->terms;
    Opening opening = automaton_opening(side->automaton);
    if (opening.anywhere) {
        active_domain_collect(side->universe, scope->graph, terms, sources);
        return;
    }
    for (size_t i = 0; i < opening.n_steps; i++) {
        const Step *step = opening.steps[i];
        const FrozenSet *listed = step->axis == AXIS_SELF ? step->filter->members : NULL;
        step_collect_starts(step, sources);
        for (size_t j = 0; listed && j < listed->count; j++)
            if (!side->can_stay ||
                active_domain_has(side->universe, scope->graph, terms, listed->ids[j]))
                idset_add(sources, listed->ids[j]);
    }
}

Ids side_sources(Side *side)
{
    PathContext *scope = side->automaton->scope;
    if (!side->sources) {
        g_auto(IdSet) sources = {.list.budget = scope->budget};
        collect_sources(side, &sources);
        side->sources = path_context_freeze(scope, sources.list.ids, sources.list.count, NULL);
    }
    return (Ids){side->sources->ids, side->sources->count};
}

void side_measure(const Side *side, double *sources, double *pairs)
{
    Opening opening = automaton_opening(side->automaton);
    double all = (double)active_domain_size_bound(side->automaton->scope->graph);
    *sources = *pairs = opening.anywhere ? all : 0;
    for (size_t i = 0; i < opening.n_steps; i++) {
        const Step *step = opening.steps[i];
        double starts = 0;
        double moves = 0;
        if (step->axis == AXIS_SELF)
            starts = moves = (double)step->filter->members->count;
        else
            step_measure(step, &starts, &moves);
        *sources = MIN(*sources + starts, all);
        *pairs += moves;
    }
}

/* About how much work it is to search from every source. */
static double sample_work(Side *side)
{
    const PathContext *scope = side->automaton->scope;
    Ids sources = side_sources(side);
    size_t n_samples = MIN(sources.count, SAMPLES);
    double work = 0;
    for (size_t i = 0; i < n_samples; i++) {
        size_t began = scope->work;
        search_start(side->search, sources.ids[(2 * i + 1) * sources.count / (2 * n_samples)]);
        size_t left = search_survey(side->search, SIZE_MAX).work;
        work += (double)(scope->work - began + left);
    }
    return n_samples ? work * (double)sources.count / (double)n_samples : 0;
}

/* The end with fewer sources wins, unless their searches go over the same ground again and again,
 * as those down a deep hierarchy do. */
bool side_prefer_backward(Side *forward, Side *backward)
{
    double n_forward = 0;
    double n_backward = 0;
    double pairs = 0;
    side_measure(forward, &n_forward, &pairs);
    side_measure(backward, &n_backward, &pairs);
    bool back = n_backward * BACKWARD_ADVANTAGE < n_forward;
    Side *favourite = back ? backward : forward;
    if (side_sources(favourite).count <= FEW_SOURCES)
        return back;
    double work = sample_work(favourite);
    if (work <= FAIR_WORK_PER_TRIPLE * (double)graph_size_bound(forward->automaton->scope->graph))
        return back;
    return sample_work(back ? forward : backward) < work ? !back : back;
}
