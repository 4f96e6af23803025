#include "engine/path/direction.h"

enum {
    SAMPLES = 16,
    FEW_SOURCES = 64,
    FAIR_WORK_PER_TRIPLE = 200,
    BACKWARD_ADVANTAGE = 4 /* Forward gives sorted subjects, which speeds up later joins. */
};

Direction *direction_new(const Automaton *automaton, ActiveDomain domain)
{
    Direction direction = {.automaton = automaton,
                           .domain = domain,
                           .nullable = automaton_is_nullable(automaton),
                           .search = search_new(automaton)};
    return arena_copy(automaton->context->arena, &direction, sizeof direction);
}

static void collect_sources(const Direction *direction, IdSet *sources)
{
    const PathContext *context = direction->automaton->context;
    const Dict *terms = context->terms;
    FirstSteps first = automaton_first_steps(direction->automaton);
    if (first.anywhere) {
        active_domain_collect(direction->domain, context->graph, terms, sources);
        return;
    }
    for (size_t i = 0; i < first.n_steps; i++) {
        const Step *step = first.steps[i];
        const FrozenSet *members = step->axis == AXIS_SELF ? step->filter->members : NULL;
        step_collect_starts(step, sources);
        for (size_t j = 0; members && j < members->count; j++)
            if (!direction->nullable ||
                active_domain_has(direction->domain, context->graph, terms, members->ids[j]))
                idset_add(sources, members->ids[j]);
    }
    equality_add_names(context->graph->equality, sources);
}

Ids direction_sources(Direction *direction)
{
    PathContext *context = direction->automaton->context;
    if (!direction->sources) {
        g_auto(IdSet) sources = {.list.budget = context->budget};
        collect_sources(direction, &sources);
        direction->sources =
            path_context_freeze(context, sources.list.ids, sources.list.count, NULL);
    }
    return (Ids){direction->sources->ids, direction->sources->count};
}

void direction_measure(const Direction *direction, double *sources, double *pairs)
{
    FirstSteps first = automaton_first_steps(direction->automaton);
    double all = (double)active_domain_size_bound(direction->automaton->context->graph);
    *sources = *pairs = first.anywhere ? all : 0;
    for (size_t i = 0; i < first.n_steps; i++) {
        const Step *step = first.steps[i];
        double starts = 0;
        double n_pairs = 0;
        if (step->axis == AXIS_SELF)
            starts = n_pairs = (double)step->filter->members->count;
        else
            step_measure(step, &starts, &n_pairs);
        *sources = MIN(*sources + starts, all);
        *pairs += n_pairs;
    }
}

/* About how much work it is to search from every source. */
static double sample_work(Direction *direction)
{
    const PathContext *context = direction->automaton->context;
    Ids sources = direction_sources(direction);
    size_t n_samples = MIN(sources.count, SAMPLES);
    double work = 0;
    for (size_t i = 0; i < n_samples; i++) {
        size_t began = context->work;
        search_start(direction->search, sources.ids[(2 * i + 1) * sources.count / (2 * n_samples)]);
        size_t left = search_estimate(direction->search, SIZE_MAX).work;
        work += (double)(context->work - began + left);
    }
    return n_samples ? work * (double)sources.count / (double)n_samples : 0;
}

/* The end with fewer sources wins, unless its searches overlap heavily, as those down a deep
 * hierarchy do. */
bool direction_prefer_backward(Direction *forward, Direction *backward)
{
    double n_forward = 0;
    double n_backward = 0;
    double pairs = 0;
    direction_measure(forward, &n_forward, &pairs);
    direction_measure(backward, &n_backward, &pairs);
    bool back = n_backward * BACKWARD_ADVANTAGE < n_forward;
    Direction *preferred = back ? backward : forward;
    if (direction_sources(preferred).count <= FEW_SOURCES)
        return back;
    double work = sample_work(preferred);
    if (work <= FAIR_WORK_PER_TRIPLE * (double)graph_size_bound(forward->automaton->context->graph))
        return back;
    return sample_work(back ? forward : backward) < work ? !back : back;
}
