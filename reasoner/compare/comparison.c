#include "reasoner/compare/comparison.h"

#include "engine/base/arena.h"
#include "engine/rdf/vocab.h"
#include "reasoner/core/results.h"

#include <math.h>

enum {
    MAX_RUNS = 5,                     /* Of one query by one strategy, */
    MAX_RUN_TIME = G_USEC_PER_SEC / 5 /* while they have taken less than this. */
};

/* One query, being compared. */
typedef struct {
    const RhoReasoner *reasoner;
    const RhoQuery *query;
    RhoQueryOptions options;
    RhoTask *task;
    bool unsliced; /* Without the outermost LIMIT and OFFSET. */
    Census *census;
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
        if (i == BAG_REWRITE ? !graphs_prepare(graphs, RHO_STRATEGY_REWRITE, task, error)
                             : !graphs_close_whole(graphs, task, error))
            return false;
        comparison->setup_seconds[i] = seconds_since(start);
    }
    for (size_t i = 0; i <= graphs->n_named; i++) {
        const Layer *inferred = entailed_inferred(graphs_get(graphs, i));
        comparison->n_inferred += inferred ? inferred->n_triples : 0;
        comparison->inferred_bytes += inferred ? layer_bytes(inferred) : 0;
    }
    return true;
}

RhoComparison *rho_comparison_new(const RhoData *data, const RhoRules *rules, RhoTask *task,
                                  GError **error)
{
    Arena *arena = arena_new();
    g_autoptr(RhoComparison) comparison = ARENA_NEW(arena, RhoComparison, 1);
    comparison->arena = arena;
    comparison->outcomes = ARENA_OWN(arena, g_array_new(0, 0, sizeof(Outcome)), g_array_unref);
    comparison->reasoner = ARENA_OWN(
        arena, rho_reasoner_new(data, rules, RHO_STRATEGY_REWRITE, error), rho_reasoner_free);
    if (!comparison->reasoner || !prepare(comparison, task, error))
        return NULL;
    return g_steal_pointer(&comparison);
}

void rho_comparison_free(RhoComparison *comparison)
{
    if (comparison)
        arena_free(comparison->arena);
}

/* Runs the query to its end, and returns the seconds that it took, or -1. With `count` the rows go
 * into the census, off the clock. */
static double run(Trial *trial, Bag bag, bool count, GError **error)
{
    Query *query = query_bind(trial->query, trial->reasoner->prefixes, error);
    if (!query)
        return -1;
    if (trial->unsliced)
        query->root = query->root->inputs[0];
    trial->options.no_reasoning = bag == BAG_PLAIN;
    gint64 start = g_get_monotonic_time();
    g_autoptr(RhoResults) results = reasoner_answer(
        trial->reasoner, bag == BAG_CLOSURE ? RHO_STRATEGY_CLOSURE : RHO_STRATEGY_REWRITE, query,
        trial->query->dialect, &trial->options, trial->task, error);
    if (!results)
        return -1;
    Budget *budget = task_budget(trial->task);
    if (!trial->census)
        trial->census =
            census_new(trial->reasoner->graphs.terms, rho_results_n_columns(results), budget);
    for (Rows rows; results_next_batch(results, &rows, error);) {
        if (!rows.n_rows)
            return budget_check(budget, error) ? seconds_since(start) : -1;
        gint64 paused = g_get_monotonic_time();
        if (count)
            census_add(trial->census, bag, &rows, results_source(results)->terms);
        start += g_get_monotonic_time() - paused;
    }
    return -1;
}

static bool measure(Trial *trial, Bag bag, Outcome *outcome, GError **error)
{
    gint64 start = g_get_monotonic_time();
    double best = outcome->first_seconds[bag] = run(trial, bag, true, error);
    for (int i = 1; best >= 0 && i < MAX_RUNS && g_get_monotonic_time() - start < MAX_RUN_TIME; i++)
        best = fmin(best, run(trial, bag, false, error));
    outcome->best_seconds[bag] = best;
    return best >= 0;
}

void outcome_judge(Outcome *outcome, const Census *census, const Prefixes *prefixes, Arena *arena)
{
    for (size_t row = 0; row < census_n_rows(census); row++) {
        uint64_t rewritten = census_count(census, row, BAG_REWRITE);
        uint64_t closed = census_count(census, row, BAG_CLOSURE);
        outcome->rows[BAG_REWRITE] += rewritten;
        outcome->rows[BAG_CLOSURE] += closed;
        outcome->inferred_rows += closed - MIN(closed, census_count(census, row, BAG_PLAIN));
        if (rewritten != closed && outcome->n_differences++ < MAX_DIFFERENCES)
            outcome->differences[outcome->n_differences - 1] =
                (Difference){ARENA_OWN(arena, census_row_text(census, row, prefixes), g_free),
                             {rewritten, closed}};
    }
    outcome->verdict = outcome->n_differences ? ANSWERS_DIFFERENT : ANSWERS_SAME;
}

/* What lets two right answers to one query differ. */
typedef struct {
    const Op *root;
    bool floats; /* A differing row has a floating-point number. */
    const char *found;
} Freedom;

static void find_freedom_in_expr(Freedom *freedom, const Expr *expr)
{
    Function function = expr->kind == EXPR_CALL ? expr->function : N_FUNCTIONS;
    if (function == FN_RAND || function == FN_NOW || function == FN_UUID || function == FN_STRUUID)
        freedom->found = function_info(function)->spelling;
    for (size_t i = 0; i < expr->n_args; i++)
        find_freedom_in_expr(freedom, expr->args[i]);
}

static void find_freedom(Op *op, void *data)
{
    Freedom *freedom = data;
    if (op->kind == OP_REDUCED)
        freedom->found = "REDUCED";
    if (op->kind == OP_SLICE && op != freedom->root)
        freedom->found = "a subquery's LIMIT or OFFSET";
    if (op->expr)
        find_freedom_in_expr(freedom, op->expr);
    for (const Aggregate *each = op->aggregates; each != op->aggregates + op->n_aggregates;
         each++) {
        bool adds = each->kind == AGGREGATE_SUM || each->kind == AGGREGATE_AVG;
        if (each->kind == AGGREGATE_SAMPLE || each->kind == AGGREGATE_GROUP_CONCAT ||
            (adds && freedom->floats))
            freedom->found = aggregate_name(each->kind);
        if (each->expr)
            find_freedom_in_expr(freedom, each->expr);
    }
}

static bool differs_in_floats(const Census *census)
{
    for (size_t row = 0; row < census_n_rows(census); row++) {
        if (census_count(census, row, BAG_REWRITE) == census_count(census, row, BAG_CLOSURE))
            continue;
        g_autofree char *text = census_row_text(census, row, NULL);
        if (!g_regex_match_simple("\\dE-?\\d+(\t|$)|" XSD_NS "(double|float)>", text, 0, 0))
            return false;
    }
    return true;
}

/* LIMIT and OFFSET may pick other rows by each strategy, so the whole bags decide. */
static bool judge_unsliced(Trial *trial, Outcome *outcome, Arena *arena, GError **error)
{
    g_clear_pointer(&trial->census, census_free);
    trial->unsliced = true;
    if (run(trial, BAG_REWRITE, true, error) < 0 || run(trial, BAG_CLOSURE, true, error) < 0)
        return false;
    Outcome whole = {0};
    outcome_judge(&whole, trial->census, trial->reasoner->prefixes, arena);
    outcome->verdict = whole.verdict;
    outcome->n_differences = whole.n_differences;
    memcpy(outcome->differences, whole.differences, sizeof whole.differences);
    return true;
}

static bool compare(Trial *trial, Outcome *outcome, Arena *arena, GError **error)
{
    if (!measure(trial, BAG_REWRITE, outcome, error) ||
        !measure(trial, BAG_CLOSURE, outcome, error) || run(trial, BAG_PLAIN, true, error) < 0)
        return false;
    outcome_judge(outcome, trial->census, trial->reasoner->prefixes, arena);
    Query *query = trial->query->algebra;
    bool as_many = outcome->rows[BAG_REWRITE] == outcome->rows[BAG_CLOSURE];
    if (outcome->verdict == ANSWERS_DIFFERENT && query->root->kind == OP_SLICE &&
        (as_many || query->form != FORM_SELECT) && !judge_unsliced(trial, outcome, arena, error))
        return false;
    if (outcome->verdict == ANSWERS_SAME)
        return true;
    Freedom freedom = {query->root, differs_in_floats(trial->census)};
    query_walk(query, find_freedom, &freedom);
    outcome->freedom = freedom.found;
    outcome->verdict = freedom.found ? ANSWERS_OPEN : ANSWERS_DIFFERENT;
    return true;
}

bool rho_comparison_add(RhoComparison *comparison, const char *name, const RhoQuery *query,
                        const RhoQueryOptions *options, RhoTask *task, GError **error)
{
    g_autoptr(RhoTask) unlimited = task ? NULL : rho_task_new(0, 0);
    Trial trial = {comparison->reasoner, query, options ? *options : (RhoQueryOptions){0},
                   task ? task : unlimited};
    Outcome outcome = {ARENA_OWN(comparison->arena, g_utf8_make_valid(name, -1), g_free)};
    task_say(task, RHO_MESSAGE_PROGRESS, "comparing %s", name);
    bool compared = compare(&trial, &outcome, comparison->arena, error);
    census_free(trial.census);
    if (compared)
        g_array_append_val(comparison->outcomes, outcome);
    return compared;
}

bool rho_comparison_agrees(const RhoComparison *comparison)
{
    for (size_t i = 0; i < comparison->outcomes->len; i++)
        if (comparison_outcome(comparison, i)->verdict == ANSWERS_DIFFERENT)
            return false;
    return true;
}

double comparison_mean_seconds(const RhoComparison *comparison, Bag strategy)
{
    double sum = 0;
    for (size_t i = 0; i < comparison->outcomes->len; i++)
        sum += comparison_outcome(comparison, i)->best_seconds[strategy];
    return sum / MAX(comparison->outcomes->len, 1);
}

double comparison_break_even(const RhoComparison *comparison)
{
    double saving = comparison_mean_seconds(comparison, BAG_REWRITE) -
                    comparison_mean_seconds(comparison, BAG_CLOSURE);
    double cost = comparison->setup_seconds[BAG_CLOSURE] - comparison->setup_seconds[BAG_REWRITE];
    return saving > 0 ? fmax(ceil(cost / saving), 1) : -1;
}
