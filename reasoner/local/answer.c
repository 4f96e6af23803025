#include "reasoner/local/answer.h"

#include "engine/base/arena.h"
#include "reasoner/core/results.h"
#include "reasoner/local/container_axioms.h"
#include "reasoner/local/dataset.h"
#include "reasoner/local/explain.h"
#include "reasoner/local/notes.h"
#include "reasoner/local/suggest.h"
#include "rewrite/prune.h"
#include "rewrite/witnesses.h"

/* Under rewriting: the graphs to run on, which stand for their closures. */
static bool open_virtual(LocalAnswer *answer, const Graphs *graphs, const Graph **chosen,
                         Arena *arena, RhoTask *task, GError **error)
{
    size_t count = graphs->n_named + 1;
    Budget *budget = task_budget(task);
    VirtualClosure **closures = ARENA_NEW(arena, VirtualClosure *, count);
    DomainUse use = query_domain_use(answer->original);
    answer->rewriter = ARENA_OWN(arena, rewriter_new(budget), rewriter_free);
    for (size_t i = 0; i < count; i++) {
        closures[i] = entailed_virtual(graphs_get(graphs, i), task, error);
        chosen[i] = closures[i]
                        ? rewriter_open_graph(answer->rewriter, closures[i], use, budget, error)
                        : NULL;
        if (!chosen[i])
            return false;
    }
    answer->closure = closures[0];
    answer->budget = budget;
    if (answer->dropped) {
        answer->pruned = ARENA_OWN(arena, query_copy(answer->original), query_free);
        rewrite_prune(answer->pruned, closures, count, budget, answer->dropped);
    }
    return budget_check(budget, error);
}

/* Sets the dataset and the query to run on it. */
static bool reason(LocalAnswer *answer, const Graphs *graphs, Arena *arena, RhoTask *task,
                   GError **error)
{
    size_t count = graphs->n_named + 1;
    const Graph **chosen = ARENA_NEW(arena, const Graph *, count);
    bool rewrites = answer->rules && answer->strategy == RHO_STRATEGY_REWRITE;
    answer->pruned = answer->original;
    if (rewrites && !open_virtual(answer, graphs, chosen, arena, task, error))
        return false;
    for (size_t i = 0; i < count && !rewrites; i++) {
        EntailedGraph *graph = graphs_get(graphs, i);
        chosen[i] = answer->rules ? entailed_closure(graph, task, error) : entailed_asserted(graph);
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
    return true;
}

static bool name_rule(const LocalAnswer *answer, GError **error)
{
    if (answer->rewriter)
        demand_calls_name_rule(rewriter_calls(answer->rewriter), error);
    return false;
}

static bool next_batch(void *state, Rows *rows, GError **error)
{
    const LocalAnswer *answer = state;
    return cursor_next(answer->cursor, rows, error) || name_rule(answer, error);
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
    if (!options->no_optimiser)
        answer->dropped = ARENA_OWN(arena, g_ptr_array_new(), g_ptr_array_unref);
    if (!options->no_reasoning && !ruleset_is_empty(reasoner->rules->set))
        answer->rules = reasoner->rules;

    Graphs graphs;
    LocalRequest with_task = *request;
    with_task.task = task;
    if (!budget_check(task_budget(task), error) ||
        !request->services->check(query, options, error) ||
        !reasoner_generate_terms(reasoner, request->strategy, task, error) ||
        !dataset_choose(&graphs, &with_task, query, arena, error))
        return NULL;
    if (dialect != RHO_DIALECT_PSPARQL) /* Where GRAPH can stand inside a path. */
        dataset_narrow(&graphs, query, arena);
    if (answer->rules &&
        !graphs_cover(&graphs, reasoner->entailment, request->strategy == RHO_STRATEGY_CLOSURE,
                      arena, task, error))
        return NULL;
    if (answer->rules && !container_axioms_check_query(answer->rules, &graphs, query, error))
        return NULL;
    if (answer->rules && !stored_closure_check(reasoner->stored, &graphs, task, error))
        return NULL;
    if (answer->rules && request->notes_axioms)
        axiom_notes_check(reasoner->axiom_notes, query, &graphs, task);
    answer->strategy = answer->rules && request->strategy == RHO_STRATEGY_AUTO
                           ? reasoner_settle_strategy(reasoner, &graphs, task, error)
                           : request->strategy;
    if ((answer->rules && answer->strategy == RHO_STRATEGY_AUTO) ||
        !reason(answer, &graphs, arena, task, error))
        return NULL;

    if (graphs.named == reasoner->graphs.named)
        answer->dataset.index_cache = reasoner->graph_indexes[!answer->rules     ? 0
                                                              : answer->rewriter ? 1
                                                                                 : 2];

    ExecOptions *exec = ARENA_NEW(arena, ExecOptions, 1);
    *exec = (ExecOptions){.unoptimised = options->no_optimiser,
                          .profile = options->profile,
                          .rewriter = answer->rewriter ? rewriter_hook(answer->rewriter) : NULL};
    request->services->enable(exec, options, arena, task);
    answer->cursor = cursor_new(answer->pruned, &answer->dataset, exec, task_budget(task), error);
    if (!ARENA_OWN(arena, answer->cursor, cursor_free)) {
        name_rule(answer, error);
        return NULL;
    }
    RowSource source = source_of(answer, reasoner->prefixes, arena);
    notes_attach(&source, request, query, &graphs, answer->cursor, arena);
    return results_new(g_steal_pointer(&arena), &source);
}
