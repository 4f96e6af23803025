#include "rewrite/schema.h"

#include "engine/store/active_domain.h"
#include "rewrite/schema_rules.h"

struct Schema {
    const Graph *given;
    Graph *extended; /* Or NULL. It is then `given`, and starts with another schema's graph, */
    size_t n_shared; /* which has this many layers. */
    Layer *added;    /* These two are NULL while nothing is added. */
    Graph *graph;
    Profile profile;
};

typedef enum {
    STAGE_AXIOMS,
    STAGE_RULES,
    STAGE_WITNESSES,
    STAGE_DONE,
} Stage;

/* Whether rhodf's paths are exact on the graph as it is, by a test that is quick enough to run on
 * each of very many graphs. */
static bool is_tidy(const Regime *regime, const Graph *graph, const Dict *terms)
{
    if (regime->n_axioms || (regime->rules & ~(unsigned)RULES_RHODF))
        return false;
    bool used[N_VOCAB];
    for (VocabRole role = 0; role < N_VOCAB; role++) {
        Id term = dict_find(terms, span_of(regime->vocabulary[role]));
        if (active_domain_has(DOMAIN_NODES, graph, terms, term))
            return false;
        used[role] = active_domain_has(DOMAIN_TERMS, graph, terms, term);
    }
    return used[VOCAB_TYPE] || (!used[VOCAB_DOMAIN] && !used[VOCAB_RANGE]);
}

/* Lays all of `triples` over the given graph, in place of the last round's. */
static bool lay_over(Schema *schema, const IdVec *triples, const Dict *terms, Budget *budget,
                     GError **error)
{
    Triple *copy = g_memdup2(triples->ids, triples->count * sizeof(Id));
    Layer *added = layer_new(copy, triples->count / 3, budget, error);
    if (!added)
        return false;
    if (schema->added)
        budget_release(budget, layer_bytes(schema->added));
    graph_free(schema->graph);
    layer_free(schema->added);
    schema->added = added;
    schema->graph = graph_new(schema->given, added);
    for (size_t i = 0; i < triples->count; i += 3)
        schema->graph->generalised |= dict_kind(terms, triples->ids[i]) == TERM_LITERAL;
    return true;
}

static void run_stage(Schema *schema, Stage stage, const Regime *regime,
                      const MatchContext *context, IdVec *triples)
{
    g_autoptr(PathContext) scope = path_context_new(context, schema_graph(schema));
    if (stage == STAGE_AXIOMS) {
        schema_rules_axioms(scope, regime, schema->n_shared, triples);
    } else if (stage == STAGE_RULES) {
        profile_clear(&schema->profile);
        schema_rules_profile(scope, regime, &schema->profile);
        schema_rules_apply(scope, regime, &schema->profile, schema->n_shared, triples);
    } else {
        schema_rules_witnesses(scope, regime, &schema->profile, triples);
    }
}

static bool find_fixpoint(Schema *schema, const Regime *regime, const Dict *terms, Budget *budget,
                          GError **error)
{
    g_autoptr(Dict) scratch = dict_new(terms);
    MatchContext context = {scratch, budget};
    g_auto(IdVec) triples = {.budget = budget};
    for (Stage stage = STAGE_AXIOMS; stage != STAGE_DONE;) {
        size_t known = triples.count;
        run_stage(schema, stage, regime, &context, &triples);
        bool grew = triples.count > known;
        if (!budget_check(budget, error) ||
            (grew && !lay_over(schema, &triples, terms, budget, error)))
            return false;
        if (stage != STAGE_RULES || !grew)
            stage++;
    }
    return true;
}

static void start_from(Schema *schema, const Schema *shared)
{
    const Graph *own = schema->given;
    Graph *extended = graph_new(schema_graph(shared), NULL);
    schema->n_shared = extended->n_layers;
    for (size_t i = shared->given->n_layers; i < own->n_layers; i++)
        extended->layers[extended->n_layers++] = own->layers[i];
    schema->given = schema->extended = extended;
}

Schema *schema_new(const Regime *regime, const Graph *graph, const Dict *terms, Budget *budget,
                   GError **error)
{
    return schema_extend(NULL, regime, graph, terms, budget, error);
}

Schema *schema_extend(const Schema *shared, const Regime *regime, const Graph *graph,
                      const Dict *terms, Budget *budget, GError **error)
{
    g_autoptr(Schema) schema = g_new0(Schema, 1);
    schema->given = graph;
    schema->profile.n_graphs = 1;
    if (is_tidy(regime, graph, terms))
        return g_steal_pointer(&schema);
    if (shared && shared->added)
        start_from(schema, shared);
    return find_fixpoint(schema, regime, terms, budget, error) ? g_steal_pointer(&schema) : NULL;
}

void schema_free(Schema *schema)
{
    if (!schema)
        return;
    profile_clear(&schema->profile);
    graph_free(schema->graph);
    graph_free(schema->extended);
    layer_free(schema->added);
    g_free(schema);
}

const Graph *schema_graph(const Schema *schema)
{
    return schema->graph ? schema->graph : schema->given;
}

const Profile *schema_profile(const Schema *schema)
{
    return &schema->profile;
}

size_t schema_added(const Schema *schema)
{
    return schema->added ? schema->added->n_triples : 0;
}
