#include "rewrite/implies.h"

#include "engine/algebra/path_parts.h"
#include "engine/path/evaluator.h"

typedef struct {
    Id predicate, object;
    const PatternPath *pattern;
} PatternLookup;

static bool look_up(Definitions *definitions, void *data)
{
    PatternLookup *lookup = data;
    lookup->pattern = definitions_pattern(definitions, lookup->predicate, lookup->object);
    return lookup->pattern != NULL;
}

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

static bool is_known(const Op *given, VarOrTerm place)
{
    return var_or_term_equal(place, given->s) || var_or_term_equal(place, given->o);
}

/* The term of a place of `given`, or else a constant. */
static Id frozen_term(const Op *given, Triple frozen, VarOrTerm place, const Dict *terms)
{
    if (is_known(given, place))
        return var_or_term_equal(place, given->s) ? frozen.s : frozen.o;
    return dict_find(terms, span_of(place.term));
}

static Id freeze(Dict *terms, VarOrTerm place, Budget *budget)
{
    return place.term ? dict_intern(terms, span_of(place.term), budget)
                      : dict_new_blank(terms, budget);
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

bool pattern_implies(VirtualClosure *closure, const Op *given, const Op *wanted, Budget *budget)
{
    const Graph *graph = virtual_closure_graph(closure);
    const Dict *known = virtual_closure_terms(closure);
    if (!is_known(given, wanted->s) || (!is_known(given, wanted->o) && !wanted->o.term) ||
        graph->n_layers == GRAPH_MAX_LAYERS)
        return false;
    PatternLookup lookup = {dict_find(known, span_of(wanted->p.term)),
                            wanted->o.term ? dict_find(known, span_of(wanted->o.term)) : NO_ID};
    Id predicate = dict_find(known, span_of(given->p.term));
    if (!predicate || !lookup.predicate || (wanted->o.term && !lookup.object) ||
        !virtual_closure_use(closure, look_up, &lookup, budget))
        return false;

    g_autoptr(Dict) terms = dict_new(known);
    Triple frozen = {.s = freeze(terms, given->s, budget), .p = predicate};
    frozen.o = var_or_term_equal(given->s, given->o) ? frozen.s : freeze(terms, given->o, budget);
    Triple ends = {.s = frozen_term(given, frozen, wanted->s, terms),
                   .o = frozen_term(given, frozen, wanted->o, terms)};
    bool holds = frozen.s && frozen.o &&
                 holds_with(graph, frozen, lookup.pattern->inlined, ends,
                            &(MatchContext){.terms = terms, .budget = budget});
    budget_release(budget, dict_bytes(terms));
    return holds;
}
