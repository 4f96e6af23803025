#include "reasoner/compare/comparison.h"

#include "engine/base/arena.h"
#include "engine/rdf/vocab.h"
#include "reasoner/core/results.h"
#include "reasoner/local/answer.h"
#include "reasoner/remote/service.h"

#include <math.h>

enum {
    MAX_RUNS = 5,                     /* The most timed runs of one query by one strategy. */
    MAX_RUN_TIME = G_USEC_PER_SEC / 5 /* No further run starts after this time. */
};

/* One query, being compared. */
typedef struct {
    const RhoReasoner *reasoner;
    const RhoQuery *query;
    RhoQueryOptions options;
    RhoTask *task;
    bool unsliced; /* Without the outermost LIMIT and OFFSET. */
    RowCounts *row_counts;
} Trial;

static double seconds_since(gint64 start)
{
    return (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
}

static bool prepare(RhoComparison *comparison, RhoTask *task, GError **error)
{
    const Graphs *graphs = &comparison->reasoner->graphs;
    for (size_t i = 0; i < N_STRATEGIES; i++) {
        gint64 start = g_get_monotonic_time();
        if (i == RUN_REWRITE ? !graphs_prepare(graphs, RHO_STRATEGY_REWRITE, task, error)
                             : !graphs_close_standalone(graphs, task, error))
            return false;
        comparison->setup_seconds[i] = seconds_since(start);
    }
    for (size_t i = 0; i <= graphs->n_named; i++) {
        const Layer *inferred = entailed_inferred(graphs_get(graphs, i));
        comparison->n_inferred += entailed_count_inferred(graphs_get(graphs, i));
        comparison->inferred_bytes += inferred ? layer_bytes(inferred) : 0;
    }
    return true;
}

RhoComparison *comparison_new(const RhoData *data, const RhoRules *rules, RhoTask *task,
                              GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    RhoComparison *comparison = ARENA_NEW(arena, RhoComparison, 1);
    comparison->outcomes = ARENA_OWN(arena, g_array_new(0, 0, sizeof(Outcome)), g_array_unref);
    comparison->reasoner =
        ARENA_OWN(arena, reasoner_new(data, rules, RHO_STRATEGY_REWRITE, error), reasoner_free);
    if (!comparison->reasoner || !prepare(comparison, task, error))
        return NULL;
    comparison->arena = g_steal_pointer(&arena);
    return comparison;
}

/* Runs the query to its end, and returns the seconds that it took, or -1. With `count` its rows are
 * counted, which is not timed. */
static double run(Trial *trial, RunKind kind, bool count, GError **error)
{
    Query *query =
        reasoner_bind_query(trial->reasoner, trial->query, kind != RUN_PLAIN, NULL, error);
    if (!query)
        return -1;
    if (trial->unsliced)
        query->root = query->root->inputs[0];
    trial->options.no_reasoning = kind == RUN_PLAIN;
    LocalRequest request = {
        .reasoner = trial->reasoner,
        .strategy = kind == RUN_CLOSURE ? RHO_STRATEGY_CLOSURE : RHO_STRATEGY_REWRITE,
        .options = &trial->options,
        .services = &HTTP_SERVICES,
        .task = trial->task,
    };
    g_autoptr(Arena) scratch = arena_new();
    gint64 start = g_get_monotonic_time();
    RhoResults *results = ARENA_OWN(
        scratch, local_answer(&request, query, trial->query->dialect, error), results_free);
    if (!results)
        return -1;
    Budget *budget = task_budget(trial->task);
    if (!trial->row_counts)
        trial->row_counts =
            row_counts_new(trial->reasoner->graphs.terms, results->source.n_names, budget);
    for (Rows rows; results_next_batch(results, &rows, error);) {
        if (!rows.n_rows)
            return budget_check(budget, error) ? seconds_since(start) : -1;
        gint64 paused = g_get_monotonic_time();
        if (count)
            row_counts_add(trial->row_counts, kind, &rows, results->source.terms);
        start += g_get_monotonic_time() - paused;
    }
    return -1;
}

static bool measure(Trial *trial, RunKind kind, Outcome *outcome, GError **error)
{
    gint64 start = g_get_monotonic_time();
    double best = outcome->first_seconds[kind] = run(trial, kind, true, error);
    for (int i = 1; best >= 0 && i < MAX_RUNS && g_get_monotonic_time() - start < MAX_RUN_TIME; i++)
        best = fmin(best, run(trial, kind, false, error));
    outcome->best_seconds[kind] = best;
    return best >= 0;
}

void outcome_judge(Outcome *outcome, const RowCounts *row_counts, const Prefixes *prefixes,
                   Arena *arena)
{
    for (size_t row = 0; row < row_counts_n_rows(row_counts); row++) {
        uint64_t rewritten = row_counts_get(row_counts, row, RUN_REWRITE);
        uint64_t closed = row_counts_get(row_counts, row, RUN_CLOSURE);
        outcome->rows[RUN_REWRITE] += rewritten;
        outcome->rows[RUN_CLOSURE] += closed;
        outcome->inferred_rows += closed - MIN(closed, row_counts_get(row_counts, row, RUN_PLAIN));
        if (rewritten != closed && outcome->n_differences++ < MAX_DIFFERENCES)
            outcome->differences[outcome->n_differences - 1] = (Difference){
                ARENA_OWN(arena, row_counts_row_text(row_counts, row, prefixes), g_free),
                {rewritten, closed}};
    }
    outcome->verdict = outcome->n_differences ? ANSWERS_DIFFERENT : ANSWERS_SAME;
}

/* A search for a construct that lets two correct answers to one query differ. */
typedef struct {
    const Op *root;
    bool floats; /* A differing row has a floating-point number. */
    const char *found;
} Nondeterminism;

static void find_nondeterminism_in_expr(Nondeterminism *nondeterminism, const Expr *expr)
{
    Function function = expr->kind == EXPR_CALL ? expr->function : N_FUNCTIONS;
    if (function == FN_RAND || function == FN_NOW || function == FN_UUID || function == FN_STRUUID)
        nondeterminism->found = function_info(function)->spelling;
    for (size_t i = 0; i < expr->n_args; i++)
        find_nondeterminism_in_expr(nondeterminism, expr->args[i]);
}

static void find_nondeterminism(Op *op, void *data)
{
    Nondeterminism *nondeterminism = data;
    if (op->kind == OP_REDUCED)
        nondeterminism->found = "REDUCED";
    if (op->kind == OP_SLICE && op != nondeterminism->root)
        nondeterminism->found = "a subquery's LIMIT or OFFSET";
    if (op->expr)
        find_nondeterminism_in_expr(nondeterminism, op->expr);
    for (const Aggregate *each = op->aggregates; each != op->aggregates + op->n_aggregates;
         each++) {
        bool adds = each->kind == AGGREGATE_SUM || each->kind == AGGREGATE_AVG;
        if (each->kind == AGGREGATE_SAMPLE || each->kind == AGGREGATE_GROUP_CONCAT ||
            (adds && nondeterminism->floats))
            nondeterminism->found = aggregate_name(each->kind);
        if (each->expr)
            find_nondeterminism_in_expr(nondeterminism, each->expr);
    }
}

static bool differs_in_floats(const RowCounts *row_counts)
{
    for (size_t row = 0; row < row_counts_n_rows(row_counts); row++) {
        if (row_counts_get(row_counts, row, RUN_REWRITE) ==
            row_counts_get(row_counts, row, RUN_CLOSURE))
            continue;
        g_autofree char *text = row_counts_row_text(row_counts, row, NULL);
        if (!g_regex_match_simple("\\dE-?\\d+(\t|$)|" XSD_NS "(double|float)>", text, 0, 0))
            return false;
    }
    return true;
}

/* LIMIT and OFFSET may pick different rows under each strategy, so the results are compared without
 * them. */
static bool judge_unsliced(Trial *trial, Outcome *outcome, Arena *arena, GError **error)
{
    g_clear_pointer(&trial->row_counts, row_counts_free);
    trial->unsliced = true;
    if (run(trial, RUN_REWRITE, true, error) < 0 || run(trial, RUN_CLOSURE, true, error) < 0)
        return false;
    Outcome unsliced = {0};
    outcome_judge(&unsliced, trial->row_counts, trial->reasoner->prefixes, arena);
    outcome->verdict = unsliced.verdict;
    outcome->n_differences = unsliced.n_differences;
    memcpy(outcome->differences, unsliced.differences, sizeof unsliced.differences);
    return true;
}

static bool compare(Trial *trial, Outcome *outcome, Arena *arena, GError **error)
{
    if (!measure(trial, RUN_REWRITE, outcome, error) ||
        !measure(trial, RUN_CLOSURE, outcome, error) || run(trial, RUN_PLAIN, true, error) < 0)
        return false;
    outcome_judge(outcome, trial->row_counts, trial->reasoner->prefixes, arena);
    Query *query = prepared_query_unbound(trial->query->prepared);
    bool as_many = outcome->rows[RUN_REWRITE] == outcome->rows[RUN_CLOSURE];
    if (outcome->verdict == ANSWERS_DIFFERENT && query->root->kind == OP_SLICE &&
        (as_many || query->form != FORM_SELECT) && !judge_unsliced(trial, outcome, arena, error))
        return false;
    if (outcome->verdict == ANSWERS_SAME)
        return true;
    Nondeterminism nondeterminism = {query->root, differs_in_floats(trial->row_counts)};
    query_walk(query, find_nondeterminism, &nondeterminism);
    outcome->nondeterminism = nondeterminism.found;
    outcome->verdict = nondeterminism.found ? ANSWERS_OPEN : ANSWERS_DIFFERENT;
    return true;
}

bool comparison_add(RhoComparison *comparison, const char *name, const RhoQuery *query,
                    const RhoQueryOptions *options, RhoTask *task, GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    Trial trial = {
        .reasoner = comparison->reasoner,
        .query = query,
        .options = options ? *options : (RhoQueryOptions){0},
        .task = task_or_unlimited(task, scratch),
    };
    Outcome outcome = {ARENA_OWN(comparison->arena, g_utf8_make_valid(name, -1), g_free)};
    task_say(task, RHO_MESSAGE_PROGRESS, "comparing %s", name);
    bool compared = compare(&trial, &outcome, comparison->arena, error);
    row_counts_free(trial.row_counts);
    if (compared)
        g_array_append_val(comparison->outcomes, outcome);
    return compared;
}

bool comparison_agrees(const RhoComparison *comparison)
{
    for (size_t i = 0; i < comparison->outcomes->len; i++)
        if (comparison_outcome(comparison, i)->verdict == ANSWERS_DIFFERENT)
            return false;
    return true;
}

double comparison_mean_seconds(const RhoComparison *comparison, RunKind strategy)
{
    double sum = 0;
    for (size_t i = 0; i < comparison->outcomes->len; i++)
        sum += comparison_outcome(comparison, i)->best_seconds[strategy];
    return sum / MAX(comparison->outcomes->len, 1);
}

double comparison_break_even(const RhoComparison *comparison)
{
    double saving = comparison_mean_seconds(comparison, RUN_REWRITE) -
                    comparison_mean_seconds(comparison, RUN_CLOSURE);
    double cost = comparison->setup_seconds[RUN_CLOSURE] - comparison->setup_seconds[RUN_REWRITE];
    return saving > 0 ? fmax(ceil(cost / saving), 1) : -1;
}
