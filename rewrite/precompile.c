#include "rewrite/precompile.h"

enum {
    MAX_TERMS = 512 /* Of properties, and of classes. */
};

typedef struct {
    const SplitProgram *split;
    IdSet properties, classes;
} Vocabulary;

static void add_iris(const Dict *terms, const Id *ids, Range range, IdSet *into)
{
    for (uint32_t i = range.begin; i < range.end && into->list.count <= MAX_TERMS; i++)
        if (dict_kind(terms, ids[i]) == TERM_IRI)
            idset_add(into, ids[i]);
}

/* Each term of the schema is taken for a class, unless it is known to be a property. */
static void collect_vocabulary(Vocabulary *vocabulary, const Graph *graph, const Dict *terms)
{
    const FrozenSet *schema = vocabulary->split->schema_predicates;
    for (size_t i = 0; i < graph->n_layers; i++) {
        const Index *pso = &graph->layers[i]->pso;
        add_iris(terms, pso->keys, (Range){0, pso->n_keys}, &vocabulary->properties);
        for (size_t k = 0; k < schema->count; k++) {
            Range range = index_range(pso, schema->ids[k]);
            add_iris(terms, pso->second, range, &vocabulary->classes);
            add_iris(terms, pso->third, range, &vocabulary->classes);
        }
    }
}

static bool compile_vocabulary(Definitions *definitions, void *data)
{
    Vocabulary *vocabulary = data;
    const DerivedPredicates *derived = definitions_derived(definitions);
    if (!derived || !definitions_hierarchy(definitions))
        return false;
    IdSet *properties = &vocabulary->properties;
    const IdVec *classes = &vocabulary->classes.list;
    if (!properties->list.count)
        return true;
    idset_add_all(properties, derived->predicates, derived->count);
    const SplitProgram *split = vocabulary->split;
    for (size_t i = 0; properties->list.count <= MAX_TERMS && i < properties->list.count; i++) {
        Id property = properties->list.ids[i];
        if (property != split->type && !frozen_set_has(split->head_constants, property) &&
            !definitions_pattern(definitions, property, NO_ID))
            return false;
    }
    for (size_t i = 0; classes->count <= MAX_TERMS && i < classes->count; i++)
        if (idset_has(properties, split->type) && !idset_has(properties, classes->ids[i]) &&
            !definitions_pattern(definitions, split->type, classes->ids[i]))
            return false;
    return true;
}

bool precompile(VirtualClosure *closure, bool everything, Budget *budget, GError **error)
{
    Vocabulary vocabulary = {virtual_closure_rules(closure)};
    if (everything)
        collect_vocabulary(&vocabulary, virtual_closure_graph(closure),
                           virtual_closure_terms(closure));
    virtual_closure_use(closure, compile_vocabulary, &vocabulary, budget);
    idset_clear(&vocabulary.properties);
    idset_clear(&vocabulary.classes);
    return budget_check(budget, error);
}
