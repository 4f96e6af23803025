/* Answers a query on loaded data: chooses its graphs, reasons by a strategy, and runs it. */
#include "engine/base/arena.h"
#include "engine/syntax/print.h"
#include "reasoner/core/enums.h"
#include "reasoner/core/json.h"
#include "reasoner/core/results.h"
#include "reasoner/local/container_axioms.h"
#include "reasoner/local/dataset.h"
#include "reasoner/local/suggest.h"
#include "reasoner/remote/remote.h"
#include "reasoner/remote/service.h"
#include "rewrite/entail.h"
#include "rewrite/prune.h"

typedef struct {
    const RhoRules *rules; /* NULL without reasoning. */
    RhoStrategy strategy;
    Query *original, *rewritten;
    GPtrArray *dropped; /* By rewrite_prune(); NULL without the optimiser. */
    Dataset dataset;
    Cursor *cursor;
} Answer;

/* The graph that the query is to run on. Under rewriting, it also sets `schema`. */
static const Graph *graph_for(const Answer *answer, EntailedGraph *graph, const Schema **schema,
                              RhoTask *task, GError **error)
{
    if (!answer->rules)
        return entailed_asserted(graph);
    if (answer->strategy == RHO_STRATEGY_CLOSURE)
        return entailed_closure(graph, task, error);
    *schema = entailed_schema(graph, task, error);
    return *schema ? schema_graph(*schema) : NULL;
}

/* Sets the dataset and the query to run on it. */
static bool reason(Answer *answer, const Graphs *graphs, Arena *arena, RhoTask *task,
                   GError **error)
{
    size_t count = graphs->n_named + 1;
    const Graph **chosen = ARENA_NEW(arena, const Graph *, count);
    const Schema **schemas = ARENA_NEW(arena, const Schema *, count);
    for (size_t i = 0; i < count; i++) {
        chosen[i] = graph_for(answer, graphs_get(graphs, i), &schemas[i], task, error);
        if (!chosen[i])
            return false;
    }
    answer->dataset =
        (Dataset){graphs->terms, chosen[0], graphs->n_named, graphs->names, chosen + 1};
    answer->rewritten = answer->original;
    if (!schemas[0])
        return true;
    answer->rewritten = ARENA_OWN(arena, query_copy(answer->original), query_free);
    if (answer->dropped)
        rewrite_prune(answer->rewritten, answer->rules->regime, schemas, count, graphs->terms,
                      task_budget(task), answer->dropped);
    return rewrite_entailment(answer->rewritten, answer->rules->regime, schemas, count, error);
}

static bool next_batch(void *state, Rows *rows, GError **error)
{
    return cursor_next(((Answer *)state)->cursor, rows, error);
}

static char *explain(const void *state, bool json)
{
    const Answer *answer = state;
    const char *strategy = answer->rules ? strategy_name(answer->strategy) : "none";
    g_autofree char *query = print_query_for_reading(answer->rewritten);
    g_autofree char *plan = cursor_explain(answer->cursor, json);
    g_autofree char *dropped =
        answer->dropped ? prune_describe(answer->rewritten, answer->dropped) : g_strdup("");
    g_autofree char *section =
        *dropped ? g_strdup_printf("Dropped as redundant:\n%s\n", dropped) : g_strdup("");
    if (!json)
        return g_strdup_printf("Strategy: %s%s%s\n\n%s%s:\n%s\n\nPlan:\n%s\n", strategy,
                               answer->rules ? ", under " : "",
                               answer->rules ? rho_rules_name(answer->rules) : "", section,
                               answer->rewritten == answer->original ? "Query" : "Rewritten query",
                               g_strchomp(query), g_strchomp(plan));
    g_autofree char *quoted = json_quote(query);
    g_autofree char *quoted_dropped = json_quote(dropped);
    return g_strdup_printf("{\"strategy\": \"%s\", \"dropped\": %s, \"query\": %s, \"plan\": %s}\n",
                           strategy, quoted_dropped, quoted, g_strchomp(plan));
}

static char *suggest(const void *state)
{
    const Answer *answer = state;
    return suggest_near_iris(answer->original, answer->dataset.terms);
}

static RowSource source_of(Answer *answer, const Prefixes *others, Arena *arena)
{
    static const ResultsKind kinds[] = {
        [FORM_SELECT] = RESULTS_ROWS,
        [FORM_ASK] = RESULTS_BOOLEAN,
        [FORM_CONSTRUCT] = RESULTS_TRIPLES,
        [FORM_DESCRIBE] = RESULTS_TRIPLES,
    };
    const Query *query = answer->original;
    const char **names = ARENA_NEW(arena, const char *, query->n_columns);
    for (size_t i = 0; i < query->n_columns; i++)
        names[i] = query_variable(query, query->columns[i])->name;
    Prefixes *prefixes = ARENA_OWN(arena, prefixes_new(), prefixes_free);
    prefixes_merge(prefixes, query->prefixes);
    prefixes_merge(prefixes, others);
    return (RowSource){
        .kind = kinds[query->form],
        .n_names = query->form == FORM_SELECT ? query->n_columns : 0,
        .names = names,
        .terms = cursor_terms(answer->cursor),
        .prefixes = prefixes,
        .state = answer,
        .next = next_batch,
        .explain = explain,
        .suggest = suggest,
    };
}

RhoResults *reasoner_answer(const RhoReasoner *reasoner, RhoStrategy strategy, Query *query,
                            RhoDialect dialect, const RhoQueryOptions *options, RhoTask *task,
                            GError **error)
{
    static const RhoQueryOptions defaults = {0};
    g_autoptr(Arena) arena = arena_new();
    options = options ? options : &defaults;
    task = task ? task : ARENA_OWN(arena, rho_task_new(0, 0), rho_task_free);
    Answer *answer = ARENA_NEW(arena, Answer, 1);
    answer->original = ARENA_OWN(arena, query, query_free);
    answer->strategy = strategy;
    if (!options->no_optimiser)
        answer->dropped = ARENA_OWN(arena, g_ptr_array_new(), g_ptr_array_unref);
    if (!options->no_reasoning && !ruleset_is_empty(reasoner->rules->set))
        answer->rules = reasoner->rules;

    Graphs graphs;
    Request request = {reasoner, strategy, options, task};
    if (!budget_check(task_budget(task), error) || !service_check(query, options, error) ||
        !dataset_choose(&graphs, &request, query, arena, error))
        return NULL;
    if (dialect != RHO_DIALECT_PSPARQL) /* Where GRAPH can stand inside a path. */
        dataset_narrow(&graphs, query, arena);
    if (answer->rules && !containers_check_query(answer->rules, &graphs, query, error))
        return NULL;
    if (!reason(answer, &graphs, arena, task, error))
        return NULL;

    ExecOptions *how = ARENA_NEW(arena, ExecOptions, 1);
    *how = (ExecOptions){.unoptimised = options->no_optimiser, .profile = options->profile};
    service_enable(how, options, arena, task);
    answer->cursor = cursor_new(answer->rewritten, &answer->dataset, how, task_budget(task), error);
    if (!ARENA_OWN(arena, answer->cursor, cursor_free))
        return NULL;
    RowSource source = source_of(answer, reasoner->prefixes, arena);
    return results_new(g_steal_pointer(&arena), &source);
}

RhoResults *rho_reasoner_query(const RhoReasoner *reasoner, const RhoQuery *query,
                               const RhoQueryOptions *options, RhoTask *task, GError **error)
{
    Query *bound = query_bind(query, reasoner->prefixes, error);
    if (!bound)
        return NULL;
    if (reasoner->remote)
        return remote_answer(reasoner->remote, bound, query->dialect, options, task, error);
    return reasoner_answer(reasoner, reasoner->strategy, bound, query->dialect, options, task,
                           error);
}
