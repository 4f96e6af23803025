#include "reasoner/local/answer.h"

#include "engine/base/arena.h"
#include "reasoner/core/results.h"
#include "reasoner/local/container_axioms.h"
#include "reasoner/local/dataset.h"
#include "reasoner/local/explain.h"
#include "reasoner/local/notes.h"
#include "reasoner/local/suggest.h"
#include "rewrite/entail.h"
#include "rewrite/prune.h"

/* The graph that the query is to run on. Under rewriting, it also sets `schema`. */
static const Graph *graph_for(const LocalAnswer *answer, EntailedGraph *graph,
                              const Schema **schema, RhoTask *task, GError **error)
{
    if (!answer->rules)
        return entailed_asserted(graph);
    if (answer->strategy == RHO_STRATEGY_CLOSURE)
        return entailed_closure(graph, task, error);
    *schema = entailed_schema(graph, task, error);
    return *schema ? schema_graph(*schema) : NULL;
}

/* Sets the dataset and the query to run on it. */
static bool reason(LocalAnswer *answer, const Graphs *graphs, Arena *arena, RhoTask *task,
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
    answer->dataset = (Dataset){
        .terms = graphs->terms,
        .default_graph = chosen[0],
        .n_named = graphs->n_named,
        .names = graphs->names,
        .named = chosen + 1,
    };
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
    return cursor_next(((LocalAnswer *)state)->cursor, rows, error);
}

static char *suggest(const void *state)
{
    const LocalAnswer *answer = state;
    return suggest_near_iris(answer->original, answer->dataset.terms);
}

static RowSource source_of(LocalAnswer *answer, const Prefixes *others, Arena *arena)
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
    Prefixes *prefixes = ARENA_OWN(arena, prefixes_union(query->prefixes, others), prefixes_free);
    return (RowSource){
        .kind = kinds[query->form],
        .n_names = query->form == FORM_SELECT ? query->n_columns : 0,
        .names = names,
        .terms = cursor_terms(answer->cursor),
        .prefixes = prefixes,
        .state = answer,
        .next = next_batch,
        .explain_text = local_explain_text,
        .explain_json = local_explain_json,
        .suggest = suggest,
    };
}

RhoResults *local_answer(const LocalRequest *request, Query *query, RhoDialect dialect,
                         GError **error)
{
    const RhoReasoner *reasoner = request->reasoner;
    const RhoQueryOptions *options = request->options;
    g_autoptr(Arena) arena = arena_new();
    RhoTask *task = task_or_unlimited(request->task, arena);
    LocalAnswer *answer = ARENA_NEW(arena, LocalAnswer, 1);
    answer->original = ARENA_OWN(arena, query, query_free);
    answer->strategy = request->strategy;
    if (!options->no_optimiser)
        answer->dropped = ARENA_OWN(arena, g_ptr_array_new(), g_ptr_array_unref);
    if (!options->no_reasoning && !ruleset_is_empty(reasoner->rules->set))
        answer->rules = reasoner->rules;

    Graphs graphs;
    LocalRequest with_task = *request;
    with_task.task = task;
    if (!budget_check(task_budget(task), error) ||
        !request->services->check(query, options, error) ||
        !dataset_choose(&graphs, &with_task, query, arena, error))
        return NULL;
    if (dialect != RHO_DIALECT_PSPARQL) /* Where GRAPH can stand inside a path. */
        dataset_narrow(&graphs, query, arena);
    if (answer->rules && !container_axioms_check_query(answer->rules, &graphs, query, error))
        return NULL;
    if (answer->rules && !stored_closure_check(reasoner->stored, &graphs, task, error))
        return NULL;
    if (!reason(answer, &graphs, arena, task, error))
        return NULL;

    ExecOptions *exec = ARENA_NEW(arena, ExecOptions, 1);
    *exec = (ExecOptions){.unoptimised = options->no_optimiser, .profile = options->profile};
    request->services->enable(exec, options, arena, task);
    answer->cursor =
        cursor_new(answer->rewritten, &answer->dataset, exec, task_budget(task), error);
    if (!ARENA_OWN(arena, answer->cursor, cursor_free))
        return NULL;
    RowSource source = source_of(answer, reasoner->prefixes, arena);
    notes_attach(&source, request, query, &graphs, answer->cursor, arena);
    return results_new(g_steal_pointer(&arena), &source);
}
