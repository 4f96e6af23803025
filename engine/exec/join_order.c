#include "engine/exec/join_order.h"

#include <math.h>
#include <stdlib.h>

enum {
    GREEDY_STEPS_MAX = 1 << 12,
    DP_INPUTS_MAX = 14
};

/* Costs, against 1 for making a row. A pattern with one variable is a set, and quick to test. */
#define LOOKUP_COST 8.0
#define MEMBERSHIP_COST 1.0
#define SEARCH_STEP_COST 8.0

typedef struct {
    LogicalOp *node;
    double rows;
    const double *ndv;
    size_t *vars;  /* Positions in OrderSearch.vars. */
    bool searches; /* It is a repeated path, where each match takes a lookup. */
    bool taken;
} JoinInput;

/* An occurrence of a variable in an input. */
typedef struct Occurrence {
    size_t input;
    double ndv;
    struct Occurrence *next;
} Occurrence;

typedef struct {
    Occurrence *occurrences;
    size_t representative; /* Its own position, or that of a variable that a conjunct equates it
                              with. */
    double initial;        /* `ndv` before any input is joined. */
    double ndv;            /* The number of distinct values, or 0 while the variable is unbound. */
    double ranked;         /* `ndv` when its inputs were last ranked. */
} JoinVar;

typedef struct {
    bool is_cross_product;
    double growth; /* Output rows for each input row. */
    size_t input;
} Candidate;

typedef struct {
    Execution *exec;
    double rows;
    size_t n_inputs;
    JoinInput *inputs;
    size_t n_vars;
    JoinVar *vars;
    GArray *heap; /* Of Candidate, the best first. An input is in it once for each ranking. */
    size_t *order;
    size_t *best;
    double best_cost;
} OrderSearch;

/* The cost model. */

static Candidate rank(const OrderSearch *search, size_t i)
{
    const JoinInput *input = &search->inputs[i];
    Candidate candidate = {true, input->rows, i};
    for (size_t v = 0; v < input->node->possible.count; v++) {
        double known = search->vars[input->vars[v]].ndv;
        if (known > 0) {
            candidate.growth /= MAX(known, input->ndv[v]);
            candidate.is_cross_product = false;
        }
    }
    candidate.is_cross_product &= candidate.growth > 1;
    return candidate;
}

static double step_cost(const JoinInput *input, double rows_in, double rows_out)
{
    bool is_set = logical_is_pattern(input->node) && input->node->possible.count <= 1;
    return estimate_clamp(rows_in) * (is_set ? MEMBERSHIP_COST : LOOKUP_COST) +
           estimate_clamp(rows_out) * (input->searches ? LOOKUP_COST : 1);
}

static double min_ndv(double known, double ndv)
{
    return known > 0 ? MIN(known, ndv) : ndv;
}

/* The greedy search. */

static int compare_candidates(const void *left, const void *right)
{
    const Candidate *a = left;
    const Candidate *b = right;
    if (a->is_cross_product != b->is_cross_product)
        return a->is_cross_product - b->is_cross_product;
    if (a->growth != b->growth)
        return a->growth < b->growth ? -1 : 1;
    return (a->input > b->input) - (a->input < b->input);
}

static void heap_push(GArray *heap, Candidate candidate)
{
    size_t at = heap->len;
    Candidate *items = (Candidate *)g_array_set_size(heap, heap->len + 1)->data;
    for (; at && compare_candidates(&candidate, &items[(at - 1) / 2]) < 0; at = (at - 1) / 2)
        items[at] = items[(at - 1) / 2];
    items[at] = candidate;
}

static Candidate heap_pop(GArray *heap)
{
    Candidate *items = (Candidate *)heap->data;
    Candidate first = items[0];
    size_t count = heap->len - 1;
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && compare_candidates(&items[child + 1], &items[child]) < 0;
        if (compare_candidates(&items[count], &items[child]) <= 0)
            break;
        items[at] = items[child];
    }
    items[at] = items[count];
    g_array_set_size(heap, (guint)count);
    return first;
}

/* Inputs are ranked again only when a variable's NDV has halved, which bounds the work. */
static void take(OrderSearch *search, JoinInput *input)
{
    input->taken = true;
    for (size_t v = 0; v < input->node->possible.count; v++) {
        JoinVar *var = &search->vars[input->vars[v]];
        var->ndv = min_ndv(var->ndv, input->ndv[v]);
        if (var->ranked > 0 && 2 * var->ndv > var->ranked)
            continue;
        var->ranked = var->ndv;
        for (const Occurrence *occurrence = var->occurrences; occurrence;
             occurrence = occurrence->next)
            if (!search->inputs[occurrence->input].taken)
                heap_push(search->heap, rank(search, occurrence->input));
    }
}

static size_t choose_next(OrderSearch *search)
{
    for (;;) {
        Candidate first = heap_pop(search->heap);
        if (search->inputs[first.input].taken)
            continue;
        Candidate now = rank(search, first.input);
        if (compare_candidates(&now, &first) <= 0)
            return first.input;
        heap_push(search->heap, now);
    }
}

/* `ranking` has all inputs as they rank at first, sorted, and so is a heap. */
static void try_start(OrderSearch *search, const Candidate *ranking, size_t start)
{
    for (size_t v = 0; v < search->n_vars; v++)
        search->vars[v].ndv = search->vars[v].ranked = search->vars[v].initial;
    for (size_t i = 0; i < search->n_inputs; i++)
        search->inputs[i].taken = false;
    g_array_append_vals(g_array_set_size(search->heap, 0), ranking, (guint)search->n_inputs);
    double rows = search->rows;
    double cost = 0;
    for (size_t step = 0; step < search->n_inputs && cost < search->best_cost; step++) {
        size_t chosen = search->order[step] = step ? choose_next(search) : ranking[start].input;
        double rows_out = estimate_clamp(rows * rank(search, chosen).growth);
        cost += step_cost(&search->inputs[chosen], rows, rows_out);
        rows = rows_out;
        take(search, &search->inputs[chosen]);
    }
    if (cost < search->best_cost) {
        search->best_cost = cost;
        memcpy(search->best, search->order, search->n_inputs * sizeof(size_t));
    }
}

static void search_greedily(OrderSearch *search)
{
    size_t count = search->n_inputs;
    Candidate *ranking = ARENA_NEW(search->exec->arena, Candidate, count);
    for (size_t i = 0; i < count; i++)
        ranking[i] = rank(search, i);
    qsort(ranking, count, sizeof(Candidate), compare_candidates);
    search->heap = g_array_new(FALSE, FALSE, sizeof(Candidate));
    for (size_t start = 0; start < count && (!start || start * count < GREEDY_STEPS_MAX); start++)
        if (search->best_cost > SEARCH_STEP_COST * (double)(start * count))
            try_start(search, ranking, start);
    g_array_unref(search->heap);
}

/* Dynamic programming. A subset has a bit for each input. */

typedef struct {
    double rows;
    double cost;
    size_t last; /* The last input of its best order. */
} Subset;

static double growth_after(OrderSearch *search, size_t subset, size_t i)
{
    const JoinInput *input = &search->inputs[i];
    for (size_t v = 0; v < input->node->possible.count; v++) {
        JoinVar *var = &search->vars[input->vars[v]];
        var->ndv = var->initial;
        for (const Occurrence *occurrence = var->occurrences; occurrence;
             occurrence = occurrence->next)
            if (subset >> occurrence->input & 1U)
                var->ndv = min_ndv(var->ndv, occurrence->ndv);
    }
    return rank(search, i).growth;
}

static void search_by_dp(OrderSearch *search)
{
    size_t all = ((size_t)1 << search->n_inputs) - 1;
    g_autofree Subset *subsets = g_new(Subset, all + 1);
    subsets[0] = (Subset){.rows = search->rows};
    for (size_t set = 1; set <= all; set++) {
        size_t rest = set & (set - 1);
        double growth = growth_after(search, rest, (size_t)__builtin_ctzl(set));
        Subset *subset = &subsets[set];
        *subset = (Subset){fmin(subsets[rest].rows * growth, 1e200), INFINITY};
        for (size_t bits = set; bits; bits &= bits - 1) {
            size_t i = (size_t)__builtin_ctzl(bits);
            const Subset *before = &subsets[set ^ (size_t)1 << i];
            double cost = before->cost + step_cost(&search->inputs[i], before->rows, subset->rows);
            if (cost < subset->cost)
                *subset = (Subset){subset->rows, cost, i};
        }
    }
    for (size_t set = all, step = search->n_inputs; step > 0; step--) {
        search->best[step - 1] = subsets[set].last;
        set ^= (size_t)1 << subsets[set].last;
    }
}

/* Setting up. */

static void add_input(OrderSearch *search, const JoinProblem *problem, LogicalOp *node)
{
    Arena *arena = search->exec->arena;
    const Estimate *estimate = estimate_node(search->exec, node, problem->graph);
    size_t *vars = ARENA_NEW(arena, size_t, node->possible.count);
    Occurrence *occurrences = ARENA_NEW(arena, Occurrence, node->possible.count);
    for (size_t v = 0; v < node->possible.count; v++) {
        vars[v] = search->vars[varset_find(&problem->join->possible, node->possible.vars[v])]
                      .representative;
        occurrences[v] =
            (Occurrence){search->n_inputs, estimate->ndv[v], search->vars[vars[v]].occurrences};
        search->vars[vars[v]].occurrences = &occurrences[v];
    }
    search->inputs[search->n_inputs++] = (JoinInput){.node = node,
                                                     .rows = estimate->rows,
                                                     .ndv = estimate->ndv,
                                                     .vars = vars,
                                                     .searches = logical_is_closure(node)};
}

/* Applies a conjunct's selectivity to one input that has its first variable, if that input binds
 * all its variables. */
static void apply_selectivity(OrderSearch *search, const JoinProblem *problem,
                              const LogicalExpr *conjunct)
{
    if (conjunct->subpatterns || !conjunct->vars.count)
        return;
    size_t at = varset_find(&problem->join->possible, conjunct->vars.vars[0]);
    const Occurrence *occurrence = at < search->n_vars ? search->vars[at].occurrences : NULL;
    JoinInput *input = occurrence ? &search->inputs[occurrence->input] : NULL;
    if (input && varset_is_subset(conjunct->vars, input->node->certain))
        input->rows = estimate_clamp(input->rows * FILTER_SELECTIVITY);
}

/* Two variables that must be equal join inputs as one does. */
static void merge_equal_vars(OrderSearch *search, const JoinProblem *problem, VarSet pair)
{
    size_t at[2];
    for (size_t i = 0; i < 2; i++)
        at[i] = varset_find(&problem->join->possible, pair.vars[i]);
    for (size_t i = 0; i < 2; i++)
        if (at[i] < search->n_vars && varset_has(&problem->bound, pair.vars[!i]))
            search->vars[at[i]].initial = search->vars[at[i]].ndv =
                MAX(search->exec->ndv[pair.vars[!i]], 1.0);
    if (varset_is_subset(pair, problem->join->possible))
        search->vars[at[1]].representative = search->vars[at[0]].representative;
}

static void search_init(OrderSearch *search, Execution *exec, const JoinProblem *problem)
{
    const LogicalOp *join = problem->join;
    *search = (OrderSearch){.exec = exec,
                            .rows = MAX(problem->rows, 1.0),
                            .inputs = ARENA_NEW(exec->arena, JoinInput, join->n_inputs),
                            .n_vars = join->possible.count,
                            .vars = ARENA_NEW(exec->arena, JoinVar, join->possible.count),
                            .order = ARENA_NEW(exec->arena, size_t, join->n_inputs),
                            .best = ARENA_NEW(exec->arena, size_t, join->n_inputs),
                            .best_cost = INFINITY};
    for (size_t v = 0; v < search->n_vars; v++) {
        Var var = join->possible.vars[v];
        search->vars[v].representative = v;
        if (varset_has(&problem->bound, var))
            search->vars[v].initial = search->vars[v].ndv = MAX(exec->ndv[var], 1.0);
    }
    size_t n_conjuncts = problem->filter ? problem->filter->n_exprs : 0;
    for (size_t i = 0; i < problem->n_pairs; i++)
        merge_equal_vars(search, problem, problem->pairs[i]);
    for (size_t i = 0; i < join->n_inputs; i++)
        if (!join->inputs[i]->needs_endpoint)
            add_input(search, problem, join->inputs[i]);
    for (size_t c = 0; c < n_conjuncts; c++)
        apply_selectivity(search, problem, &problem->filter->exprs[c]);
}

LogicalOp **join_order(Execution *exec, const JoinProblem *problem)
{
    OrderSearch search;
    search_init(&search, exec, problem);
    search_greedily(&search);
    size_t count = search.n_inputs;
    if (count > 2 && count <= DP_INPUTS_MAX &&
        search.best_cost > SEARCH_STEP_COST * (double)(count << count))
        search_by_dp(&search);

    LogicalOp **order = ARENA_NEW(exec->arena, LogicalOp *, problem->join->n_inputs);
    for (size_t i = 0; i < count; i++)
        order[i] = search.inputs[search.best[i]].node;
    for (size_t i = 0; i < problem->join->n_inputs; i++)
        if (problem->join->inputs[i]->needs_endpoint)
            order[count++] = problem->join->inputs[i];
    return order;
}
