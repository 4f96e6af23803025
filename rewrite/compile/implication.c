#include "rewrite/compile/implication.h"

#include "engine/algebra/path_parts.h"
#include "engine/path/evaluator.h"
#include "rewrite/compile/definition.h"

static bool is_call(const Path *call, void *data)
{
    return true;
}

/* Drops the steps that would read the whole graph: calls, and nested tests on a node. */
static const Path *keep_cheap_step(const Path *step, void *data)
{
    bool is_costly = (step->axis == AXIS_SELF && step->test->kind == TEST_PATH) ||
                     path_any_call(step, is_call, NULL);
    return is_costly ? path_nothing() : step;
}

static bool holds_with(const Graph *graph, Triple frozen, const Path *path, Triple wanted,
                       const MatchContext *match)
{
    g_autoptr(Layer) layer = layer_new(g_memdup2(&frozen, sizeof frozen), 1, match->budget, NULL);
    if (!layer)
        return false;
    budget_release(match->budget, layer_bytes(layer));
    g_autoptr(Graph) extended = graph_new(graph, layer);
    g_autoptr(PathContext) context = path_context_new(match, extended);
    const Path *cheap = path_map_steps(context->arena, path, keep_cheap_step, NULL);
    return path_evaluator_holds(path_evaluator_new(context, cheap, DOMAIN_ANY), wanted.s, wanted.o);
}

bool implication_holds(const Implication *implication, const Path *path, const Graph *graph,
                       const Dict *terms, Budget *budget)
{
    g_autoptr(Dict) scratch = dict_new(terms);
    Triple frozen = {.s = dict_new_blank(scratch, budget), .p = implication->given};
    frozen.o =
        implication->given_class ? implication->given_class : dict_new_blank(scratch, budget);
    Triple wanted = {.s = implication->about_object ? frozen.o : frozen.s,
                     .o = implication->about_object ? frozen.s : frozen.o};
    wanted.o = implication->wanted_class ? implication->wanted_class : wanted.o;
    bool holds = frozen.s && frozen.o && graph->n_layers < GRAPH_MAX_LAYERS &&
                 holds_with(graph, frozen, path, wanted,
                            &(MatchContext){.terms = scratch, .budget = budget});
    budget_release(budget, dict_bytes(scratch));
    return holds;
}
