#include "rewrite/containment/world.h"

#include "rewrite/entail.h"

enum {
    GIVEN,
    INFERRED,
    INERT,
    N_LAYERS
};

struct World {
    const Theory *theory;
    Layer *layers[N_LAYERS];
    Graph *graph;
    Schema *schema; /* Where queries are rewritten. */
};

static Layer *layer_of(const IdVec *triples, Budget *budget)
{
    Triple *copy = g_memdup2(triples->ids, triples->count * sizeof(Id));
    return layer_new(copy, triples->count / 3, budget, NULL);
}

static void stack(World *world, size_t index, Layer *layer)
{
    Graph *graph = graph_new(world->graph ? world->graph : world->theory->schema, layer);
    graph_free(world->graph);
    world->graph = graph;
    world->layers[index] = layer;
}

World *world_new(const Theory *theory, const IdVec *triples, const IdVec *inert, RuleChoice rules)
{
    g_autoptr(World) world = g_new0(World, 1);
    bool has_inert = inert && inert->count;
    world->theory = theory;
    stack(world, GIVEN, layer_of(triples, theory->budget));
    if (theory->regime && !has_inert)
        world->schema =
            schema_new(theory->regime, world->graph, theory->terms, theory->budget, NULL);
    else
        stack(world, INFERRED, theory->infer(theory->data, world->graph, rules));
    if (has_inert)
        stack(world, INERT, layer_of(inert, theory->budget));
    return budget_ok(theory->budget) ? g_steal_pointer(&world) : NULL;
}

void world_free(World *world)
{
    if (!world)
        return;
    schema_free(world->schema);
    graph_free(world->graph);
    for (size_t i = 0; i < N_LAYERS; i++) {
        if (world->layers[i])
            budget_release(world->theory->budget, layer_bytes(world->layers[i]));
        layer_free(world->layers[i]);
    }
    g_free(world);
}

static bool pass_rows(const Rows *rows, const Dict *terms, RowFunc func, void *data)
{
    g_autofree const char **row = g_new0(const char *, rows->n_columns + 1);
    for (size_t i = 0; i < rows->n_rows; i++) {
        for (size_t column = 0; column < rows->n_columns; column++) {
            Id id = rows->columns[column][i];
            row[column] = id ? dict_text(terms, id).data : NULL;
        }
        if (!func(data, row))
            return false;
    }
    return rows->n_rows > 0;
}

void world_query(const World *world, const Query *query, RowFunc func, void *data)
{
    const Theory *theory = world->theory;
    GError *error = NULL;
    g_autoptr(Query) rewritten = query_copy(query);
    const Schema *schema = world->schema;
    Dataset dataset = {theory->terms, schema ? schema_graph(schema) : world->graph};
    g_autoptr(Cursor) cursor =
        !schema || rewrite_entailment(rewritten, theory->regime, &schema, 1, &error)
            ? cursor_new(rewritten, &dataset, &(ExecOptions){0}, theory->budget, &error)
            : NULL;
    for (Rows rows; cursor && cursor_next(cursor, &rows, &error);)
        if (!pass_rows(&rows, cursor_terms(cursor), func, data))
            break;
    if (error)
        budget_fail(theory->budget, error);
}

typedef struct {
    Problem *problem;
    GPtrArray *found;
} Finder;

static bool note_predicate(void *data, const char *const *row)
{
    const Finder *finder = data;
    g_ptr_array_add(finder->found, (char *)problem_value(finder->problem, row[0]));
    return true;
}

/* The predicates that hold between the ends of any chain of one or two triples with `predicate`. */
static GPtrArray *predicates_over_chain(Problem *problem, Symbol predicate, size_t length)
{
    const Theory *theory = problem->theory;
    g_autofree char *first = g_strdup_printf("_:%s-first", problem->nonce);
    g_autofree char *middle = g_strdup_printf("_:%s-middle", problem->nonce);
    g_autofree char *last = g_strdup_printf("\"%s\"", problem->nonce);
    const char *terms[] = {first, predicate, length == 1 ? last : middle, middle, predicate, last};
    g_auto(IdVec) triples = {.budget = theory->budget};
    for (size_t i = 0; i < 3 * length; i++)
        idvec_push(&triples, dict_intern(theory->terms, span_of(terms[i]), theory->budget));

    g_autoptr(Query) query = query_new();
    Var var = query_add_variable(query, "p", false);
    Op *pattern =
        op_triple(query->arena, (VarOrTerm){first}, (VarOrTerm){.var = var}, (VarOrTerm){last});
    query->root = op_project(query->arena, pattern, &var, 1);
    query->columns = query->root->vars;
    query->n_columns = 1;
    Finder finder = {problem, g_ptr_array_new()};
    g_autoptr(World) world = world_new(theory, &triples, NULL, RULES_SURE);
    if (world)
        world_query(world, query, note_predicate, &finder);
    return finder.found;
}

const Symbol *predicate_above(Problem *problem, Symbol predicate)
{
    Symbol *above = g_hash_table_lookup(problem->above, predicate);
    if (!above) {
        g_autoptr(GPtrArray) found = predicates_over_chain(problem, predicate, 1);
        g_ptr_array_add(found, NULL);
        above = arena_copy(problem->arena, found->pdata, found->len * sizeof(Symbol));
        g_hash_table_insert(problem->above, (char *)predicate, above);
    }
    return above;
}

bool predicate_is_transitive(Problem *problem, Symbol predicate)
{
    g_autoptr(GPtrArray) found = predicates_over_chain(problem, predicate, 2);
    return g_ptr_array_find(found, predicate, NULL);
}
