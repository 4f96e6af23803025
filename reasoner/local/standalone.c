#include "reasoner/local/standalone.h"

#include "engine/algebra/path_parts.h"
#include "engine/base/remedy.h"
#include "engine/syntax/print.h"
#include "reasoner/local/dataset.h"
#include "rewrite/standalone.h"

static char *print_schema_free(const RhoReasoner *reasoner, Query *query, Dialect to, RhoTask *task,
                               GError **error)
{
    const char *vocabulary[N_VOCAB + 1] = {NULL};
    memcpy(vocabulary, reasoner->rules->vocabulary, sizeof reasoner->rules->vocabulary);
    const SplitProgram *split = entailment_split(reasoner->entailment, task, error);
    return split && rewrite_schema_free(query, split, reasoner->graphs.terms, vocabulary,
                                        task_budget(task), error)
               ? print_query(query, to, error)
               : NULL;
}

static char *print_for_graph(EntailedGraph *graph, const Query *query, Dialect to, RhoTask *task,
                             GError **error)
{
    VirtualClosure *closure = entailed_virtual(graph, task, error);
    g_autoptr(Query) copy = query_copy(query);
    return closure && rewrite_standalone(copy, closure, task_budget(task), error)
               ? print_query(copy, to, error)
               : NULL;
}

static void note_graph(Op *op, void *found);

static void note_constraint(const Test *test, void *found)
{
    if (test->kind == TEST_PATTERN)
        op_walk(test->pattern, note_graph, found);
}

static void note_graph(Op *op, void *found)
{
    *(bool *)found |= op->kind == OP_GRAPH;
    if (op->kind == OP_PATH)
        path_walk_tests(op->path, note_constraint, found);
}

/* The merge of several FROM graphs can have a schema that none of them has. If they are not all
 * loaded, the default graph stands for them. */
static EntailedGraph *default_graph_of(const RhoReasoner *reasoner, const Query *query,
                                       RhoTask *task, Arena *arena)
{
    if (query->n_from < 2)
        return reasoner->graphs.default_graph;
    Query *copy = ARENA_OWN(arena, query_copy(query), query_free);
    copy->n_from_named = 0;
    LocalRequest request = {.reasoner = reasoner, .options = &(RhoQueryOptions){0}, .task = task};
    Graphs chosen;
    return dataset_choose(&chosen, &request, copy, arena, NULL) &&
                   graphs_cover(&chosen, reasoner->entailment, false, arena, task, NULL)
               ? chosen.default_graph
               : reasoner->graphs.default_graph;
}

char *local_rewrite_to_paths(const RhoReasoner *reasoner, Query *query, Dialect to, RhoTask *task,
                             GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    task = task_or_unlimited(task, arena);
    const Graphs *graphs = &reasoner->graphs;
    bool has_data = graphs->n_named || graph_size_bound(entailed_asserted(graphs->default_graph));
    if (!has_data || query->n_from_queries) /* What FROM CONSTRUCT makes can add to a schema. */
        return print_schema_free(reasoner, query, to, task, error);

    EntailedGraph *graph = default_graph_of(reasoner, query, task, arena);
    bool reads_named = (query->n_from && graph == graphs->default_graph) || query->n_from_named;
    query_walk(query, note_graph, &reads_named);
    g_autofree char *text = print_for_graph(graph, query, to, task, error);
    for (size_t i = 0; text && reads_named && i < graphs->n_named; i++) {
        g_autofree char *other = print_for_graph(graphs->named[i], query, to, task, error);
        if (!other)
            return NULL;
        if (g_str_equal(other, text))
            continue;
        error_with_remedies(
            error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
            "the graph %s has a schema of its own that needs other paths, and one "
            "query can have only one rewriting\nRun the query instead of printing it.",
            dict_text(graphs->terms, graphs->names[i]).data);
        return NULL;
    }
    return g_steal_pointer(&text);
}
