#include "rules/datalog/merged_graph.h"

#include "engine/store/scan.h"
#include "rules/datalog/demand.h"

static void add_triple(IdVec *triples, Triple triple)
{
    idvec_append(triples, (Id[]){triple.s, triple.p, triple.o}, 3);
}

/* Empties `triples`. NULL if there are none, or if the budget fails. */
static Layer *take_layer(IdVec *triples)
{
    GError *error = NULL;
    Layer *layer = triples->count ? layer_new(g_memdup2(triples->ids, triples->count * sizeof(Id)),
                                              triples->count / 3, triples->budget, &error)
                                  : NULL;
    if (error)
        budget_fail(triples->budget, error);
    idvec_clear(triples);
    return layer;
}

/* ---- The classes ---- */

static Goal every_equation(const RuleProgram *program)
{
    return (Goal){TABLE_GRAPH, {.p = program->plan->equality->predicate}};
}

/* Solves the goal once, and merges terms meanwhile unless `classes` is NULL. */
static bool find_equations(MergedGraph *merged, const RuleProgram *program, TermClasses *classes,
                           IdVec *equations, GError **error)
{
    Goal goal = every_equation(program);
    g_autoptr(Demand) demand =
        demand_new(program->with_equations, merged->graph, equations->budget);
    if (classes)
        demand_solve_merging(demand, goal, classes);
    else
        demand_solve(demand, &goal, 1);
    if (!demand_check(demand, error))
        return false;
    equations->count = merged->reads.count = 0;
    demand_answers(demand, goal, equations);
    demand_read_set(demand, &merged->reads);
    return true;
}

static bool has_two_terms(const IdVec *equations)
{
    for (size_t i = 0; i < equations->count; i += 3)
        if (equations->ids[i] != equations->ids[i + 2])
            return true;
    return false;
}

static void add_pair(IdVec *facts, Id from, Id to)
{
    if (from != to)
        add_triple(facts, (Triple){from, ONLY_PREDICATE.term, to});
}

/* A class of literals gets no overlay, since the stored triples have no literal subject. */
static Id overlay_name(const Equality *equality, const Dict *terms, Id term)
{
    Id representative = equality_representative(equality, term);
    return dict_kind(terms, representative) == TERM_LITERAL ? term : representative;
}

/* The copies that the overlay cannot make, because they apply to derived triples too, and the
 * equations that it cannot hold. */
static Layer *list_copies(const ClosurePlan *plan, const Equality *equality, const IdVec *equations)
{
    const PlanEquality *rules = plan->equality;
    IdVec copies = {.budget = equations->budget};
    for (size_t i = 0; i < rules->n_constants; i++) {
        Id constant = rules->constants[i];
        Id representative = equality_representative(equality, constant);
        add_pair(&copies, constant, representative);
        if (rules->is_read[i])
            add_pair(&copies, representative, constant);
    }
    for (size_t i = 0; equality->has_literals && i < equality->aliased->count; i++) {
        Id name = equality->aliased->ids[i];
        if (overlay_name(equality, plan->terms, name) == name)
            add_pair(&copies, name, equality_representative(equality, name));
    }
    for (size_t i = 0; i < equations->count; i += 3) {
        Id subject = equations->ids[i], object = equations->ids[i + 2];
        if (dict_kind(plan->terms, subject) == TERM_LITERAL)
            add_triple(&copies, (Triple){subject, HIDDEN_EQUATION.term, object});
        else if (rules->congruence.excludes_literals &&
                 dict_kind(plan->terms, object) == TERM_LITERAL)
            add_pair(&copies, equality_representative(equality, subject), object);
    }
    return take_layer(&copies);
}

static Layer *list_aliases(const Equality *equality, Budget *budget)
{
    IdVec aliases = {.budget = budget};
    for (size_t i = 0; i < equality->aliased->count; i++) {
        Id name = equality->aliased->ids[i];
        add_pair(&aliases, name, equality_representative(equality, name));
    }
    return take_layer(&aliases);
}

/* Unless the graph states an equation, a first pass looks for one with the rules that read COPY and
 * ALIAS left out, which is cheaper. */
static bool find_equality(MergedGraph *merged, const RuleProgram *program, IdVec *equations,
                          GError **error)
{
    const ClosurePlan *plan = program->plan;
    Budget *budget = equations->budget;
    bool is_stated = graph_has_predicate(merged->graph, plan->equality->predicate);
    if (!is_stated && !find_equations(merged, program, NULL, equations, error))
        return false;
    g_autoptr(TermClasses) classes = term_classes_new(plan, NULL, budget);
    if ((is_stated || has_two_terms(equations)) &&
        !find_equations(merged, program, classes, equations, error))
        return false;
    g_autoptr(Equality) equality = term_classes_freeze(classes);
    if (!equality)
        equality = equality_new(NULL, 0, plan->terms);
    equality->aliases = list_aliases(equality, budget);
    equality->copies = list_copies(plan, equality, equations);
    if (equality->aliases || equality->copies)
        merged->equality = g_steal_pointer(&equality);
    return true;
}

/* ---- The overlay ---- */

typedef struct {
    const Equality *equality;
    const Dict *terms;
    IdVec triples;
} Overlay;

static void copy_triple(Overlay *overlay, Triple triple)
{
    Triple copy = {overlay_name(overlay->equality, overlay->terms, triple.s),
                   overlay_name(overlay->equality, overlay->terms, triple.p),
                   overlay_name(overlay->equality, overlay->terms, triple.o)};
    if (memcmp(&copy, &triple, sizeof copy) != 0)
        add_triple(&overlay->triples, copy);
}

static void copy_mentions(Overlay *overlay, const Layer *layer, Id name)
{
    const Index *spo = &layer->spo, *pso = &layer->pso, *ops = &layer->ops;
    for (Range at = index_range(spo, name); at.begin < at.end; at.begin++)
        copy_triple(overlay, (Triple){name, spo->second[at.begin], spo->third[at.begin]});
    for (Range at = index_range(pso, name); at.begin < at.end; at.begin++)
        copy_triple(overlay, (Triple){pso->second[at.begin], name, pso->third[at.begin]});
    for (Range at = index_range(ops, name); at.begin < at.end; at.begin++)
        copy_triple(overlay, (Triple){ops->third[at.begin], ops->second[at.begin], name});
}

/* Goes through the shorter of the layer and the list of names. */
static void copy_layer(Overlay *overlay, const Layer *layer)
{
    if (!overlay->equality)
        return;
    const FrozenSet *names = overlay->equality->aliased;
    if (layer->n_triples <= names->count) {
        Triple triple;
        for (Scan scan = scan_start(&layer, 1); scan_next(&scan, &triple);)
            copy_triple(overlay, triple);
        return;
    }
    for (size_t i = 0; i < names->count; i++)
        if (equality_representative(overlay->equality, names->ids[i]) != names->ids[i])
            copy_mentions(overlay, layer, names->ids[i]);
}

/* The equations between representatives that the graph lacks. `r P r` stands for all of a class. */
static void add_equations(Overlay *overlay, const Graph *graph, const IdVec *equations)
{
    for (const Id *ids = equations->ids; ids != equations->ids + equations->count; ids += 3) {
        Triple triple = {equality_representative(overlay->equality, ids[0]),
                         equality_representative(overlay->equality, ids[1]),
                         equality_representative(overlay->equality, ids[2])};
        if (triple.s == ids[0] && triple.o == ids[2] &&
            dict_kind(overlay->terms, triple.s) != TERM_LITERAL && !graph_contains(graph, triple))
            add_triple(&overlay->triples, triple);
    }
}

/* Makes the result's graph of `base`, the given graph's layers from `first` on, and their overlay.
 */
static void add_overlay(MergedGraph *merged, Overlay *overlay, const Graph *base, size_t first)
{
    const Graph *given = merged->graph;
    Graph layers = *base;
    for (size_t i = first; i < given->n_layers; i++) {
        copy_layer(overlay, given->layers[i]);
        g_assert(layers.n_layers < GRAPH_MAX_LAYERS);
        layers.layers[layers.n_layers++] = given->layers[i];
    }
    layers.equality = overlay->equality;
    merged->overlay = take_layer(&overlay->triples);
    merged->graph = merged->own_graph = graph_new(&layers, merged->overlay);
}

static MergedGraph *unmerged(const Graph *graph)
{
    return g_memdup2(&(MergedGraph){graph}, sizeof(MergedGraph));
}

MergedGraph *merged_graph_new(const RuleProgram *program, const Graph *graph, Budget *budget,
                              GError **error)
{
    g_autoptr(MergedGraph) merged = unmerged(graph);
    g_auto(IdVec) equations = {.budget = budget};
    if (program->with_equations && !find_equality(merged, program, &equations, error))
        return NULL;
    Overlay overlay = {merged->equality, program->plan->terms, {.budget = budget}};
    if (equations.count)
        add_equations(&overlay, graph, &equations);
    if (merged->equality || overlay.triples.count)
        add_overlay(merged, &overlay, &(Graph){0}, 0);
    return budget_check(budget, error) ? g_steal_pointer(&merged) : NULL;
}

MergedGraph *merged_graph_extend(const MergedGraph *shared, size_t n_shared,
                                 const RuleProgram *program, const Graph *graph, Budget *budget,
                                 GError **error)
{
    g_autoptr(MergedGraph) merged = unmerged(graph);
    if (shared->own_graph) {
        Overlay overlay = {shared->graph->equality, program->plan->terms, {.budget = budget}};
        add_overlay(merged, &overlay, shared->graph, n_shared);
    }
    return budget_check(budget, error) ? g_steal_pointer(&merged) : NULL;
}

void merged_graph_free(MergedGraph *merged)
{
    if (!merged)
        return;
    graph_free(merged->own_graph);
    layer_free(merged->overlay);
    equality_free(merged->equality);
    idvec_clear(&merged->reads);
    g_free(merged);
}
