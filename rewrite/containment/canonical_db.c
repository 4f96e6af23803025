#include "rewrite/containment/canonical_db.h"

#include "rewrite/witnesses.h"

enum {
    GIVEN,
    INFERRED,
    UNCHASED,
    N_LAYERS
};

struct CanonicalDb {
    const Theory *theory;
    Layer *layers[N_LAYERS];
    Graph *graph;
    VirtualClosure *closure; /* Set if queries are rewritten, and the graph is not chased. */
};

static Layer *layer_of(const IdVec *triples, Budget *budget)
{
    Triple *copy = g_memdup2(triples->ids, triples->count * sizeof(Id));
    return layer_new(copy, triples->count / 3, budget, NULL);
}

static void push_layer(CanonicalDb *db, size_t index, Layer *layer)
{
    Graph *graph = graph_new(db->graph ? db->graph : db->theory->schema, layer);
    graph_free(db->graph);
    db->graph = graph;
    db->layers[index] = layer;
}

CanonicalDb *canonical_db_new(const Theory *theory, const IdVec *triples, const IdVec *unchased,
                              RuleChoice rules)
{
    g_autoptr(CanonicalDb) db = g_new0(CanonicalDb, 1);
    bool has_unchased = unchased && unchased->count;
    db->theory = theory;
    push_layer(db, GIVEN, layer_of(triples, theory->budget));
    VirtualClosure *shared = has_unchased ? NULL : theory->closure(theory->data, rules);
    if (shared)
        db->closure = virtual_closure_new(virtual_closure_rules(shared), db->graph, theory->terms,
                                          shared, theory->budget, NULL);
    if (has_unchased) {
        push_layer(db, INFERRED, theory->infer(theory->data, db->graph, rules));
        push_layer(db, UNCHASED, layer_of(unchased, theory->budget));
    }
    return budget_ok(theory->budget) ? g_steal_pointer(&db) : NULL;
}

void canonical_db_free(CanonicalDb *db)
{
    if (!db)
        return;
    virtual_closure_free(db->closure);
    graph_free(db->graph);
    for (size_t i = 0; i < N_LAYERS; i++) {
        if (db->layers[i])
            budget_release(db->theory->budget, layer_bytes(db->layers[i]));
        layer_free(db->layers[i]);
    }
    g_free(db);
}

static bool pass_rows(const Rows *rows, const Dict *terms, CanonicalRowFunc func, void *data)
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

void canonical_db_query(const CanonicalDb *db, const Query *query, CanonicalRowFunc func,
                        void *data)
{
    const Theory *theory = db->theory;
    GError *error = NULL;
    g_autoptr(Query) copy = query_copy(query);
    g_autoptr(Rewriter) rewriter = db->closure ? rewriter_new(theory->budget) : NULL;
    Dataset dataset = {theory->terms, db->graph};
    if (rewriter)
        dataset.default_graph = rewriter_open_graph(rewriter, db->closure, query_domain_use(copy),
                                                    theory->budget, &error);
    ExecOptions options = {.rewriter = rewriter ? rewriter_hook(rewriter) : NULL};
    g_autoptr(Cursor) cursor =
        dataset.default_graph ? cursor_new(copy, &dataset, &options, theory->budget, &error) : NULL;
    for (Rows rows; cursor && cursor_next(cursor, &rows, &error);)
        if (!pass_rows(&rows, cursor_terms(cursor), func, data))
            break;
    if (error)
        budget_fail(theory->budget, error);
}

typedef struct {
    ContainmentProblem *problem;
    GPtrArray *found;
} PredicateList;

static bool note_predicate(void *data, const char *const *row)
{
    const PredicateList *list = data;
    g_ptr_array_add(list->found, (char *)problem_symbol(list->problem, row[0]));
    return true;
}

/* The predicates that hold between the ends of any chain of one or two triples with `predicate`. */
static GPtrArray *predicates_over_chain(ContainmentProblem *problem, Symbol predicate,
                                        size_t length)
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
    PredicateList list = {problem, g_ptr_array_new()};
    g_autoptr(CanonicalDb) db = canonical_db_new(theory, &triples, NULL, RULES_POSITIVE);
    if (db)
        canonical_db_query(db, query, note_predicate, &list);
    return list.found;
}

const Symbol *predicate_super_properties(ContainmentProblem *problem, Symbol predicate)
{
    Symbol *super_properties = g_hash_table_lookup(problem->super_properties, predicate);
    if (!super_properties) {
        g_autoptr(GPtrArray) found = predicates_over_chain(problem, predicate, 1);
        g_ptr_array_add(found, NULL);
        super_properties = arena_copy(problem->arena, found->pdata, found->len * sizeof(Symbol));
        g_hash_table_insert(problem->super_properties, (char *)predicate, super_properties);
    }
    return super_properties;
}

bool predicate_is_transitive(ContainmentProblem *problem, Symbol predicate)
{
    g_autoptr(GPtrArray) found = predicates_over_chain(problem, predicate, 2);
    return g_ptr_array_find(found, predicate, NULL);
}
