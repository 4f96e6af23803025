#include "engine/exec/exists.h"

#include "engine/exec/optimise.h"
#include "engine/exec/plan.h"

enum {
    MEMO_MAX = 1 << 20,
    SEMI_JOIN_KEYS_MIN = 8, /* The fewest new keys that are worth a semi-join. */
    WORK_PER_KEY = 48,      /* About the cost of evaluating one key alone. */
    OVERRUNS_MAX = 4
};

/* The plan for one choice of which variables have values. */
typedef struct Variant {
    EvalContext context;
    Pipeline *pipeline;
    struct Variant *next;
} Variant;

struct ExistsEvaluator {
    Execution *exec;
    LogicalOp *pattern;
    VarSet vars;
    Variant *variants;
    Operator *owner;
    const Graph *graph; /* The graph that the memo is for. */
    TupleTable keys;    /* The memo: the distinct substitutions so far. */
    IdVec results;      /* A flag for each key. */

    /* The semi-join, which is faster unless each key has many solutions. */
    EvalContext context;
    Pipeline *semi_join; /* Made on first use. Its last column is the key's number. */
    int n_overruns;      /* Semi-joins that were abandoned, less those that finished. */
};

static Variant *add_variant(ExistsEvaluator *exists, VarSet substituted, const Graph *graph)
{
    Execution *exec = exists->exec;
    Variant *variant = ARENA_NEW(exec->arena, Variant, 1);
    variant->context = (EvalContext){.exec = exec,
                                     .graph = graph,
                                     .substituted = substituted,
                                     .values = ARENA_NEW(exec->arena, Id, substituted.count),
                                     .first_batch = 1};
    variant->pipeline = pipeline_new(&variant->context, "one by one");
    variant->pipeline->ignores_duplicates = !exec->options.unoptimised;
    variant->pipeline->correlated = substituted;
    variant->next = exists->variants;
    exists->variants = variant;
    plan_join_onto(variant->pipeline, exists->pattern, NO_VARS);
    if (exists->owner)
        operator_add_child(exists->owner, variant->pipeline);
    return variant;
}

ExistsEvaluator *exists_new(Execution *exec, LogicalOp *pattern, VarSet vars, const Graph *graph)
{
    ExistsEvaluator *exists = ARENA_NEW(exec->arena, ExistsEvaluator, 1);
    exists->exec = exec;
    exists->pattern = optimise_correlated(exec, pattern, vars);
    exists->vars = vars;
    execution_own_table(exec, &exists->keys, vars.count);
    execution_own(exec, &exists->results);
    exists->n_overruns = logical_is_conjunctive(exists->pattern) ? 0 : OVERRUNS_MAX;
    add_variant(exists, vars, graph);
    return exists;
}

void exists_explain_under(ExistsEvaluator *exists, Operator *oper)
{
    exists->owner = oper;
    operator_add_child(oper, exists->variants->pipeline);
}

/* Copies the values into the variant's context, if it is the one for them. */
static bool take_values(Variant *variant, VarSet vars, const Id *values)
{
    VarSet substituted = variant->context.substituted;
    size_t count = 0;
    for (size_t v = 0; v < vars.count; v++) {
        if (values[v] == NO_ID)
            continue;
        if (count == substituted.count || substituted.vars[count] != vars.vars[v])
            return false;
        variant->context.values[count++] = values[v];
    }
    return count == substituted.count;
}

static Variant *find_variant(ExistsEvaluator *exists, const Graph *graph, const Id *values)
{
    for (Variant *variant = exists->variants; variant; variant = variant->next)
        if (take_values(variant, exists->vars, values))
            return variant;
    Var *vars = ARENA_NEW(exists->exec->arena, Var, exists->vars.count);
    size_t count = 0;
    for (size_t v = 0; v < exists->vars.count; v++)
        if (values[v] != NO_ID)
            vars[count++] = exists->vars.vars[v];
    Variant *variant = add_variant(exists, varset_view(vars, count), graph);
    take_values(variant, exists->vars, values);
    return variant;
}

static bool evaluate(ExistsEvaluator *exists, const Graph *graph, const Id *values)
{
    Variant *variant = find_variant(exists, graph, values);
    variant->context.graph = graph;
    pipeline_start(variant->pipeline, 1);
    return pipeline_next(variant->pipeline) > 0;
}

static bool is_memoised(const ExistsEvaluator *exists)
{
    return !exists->pattern->is_volatile && !exists->exec->options.unoptimised;
}

static void evict_if_stale(ExistsEvaluator *exists, const Graph *graph)
{
    if (graph == exists->graph && exists->keys.count < MEMO_MAX)
        return;
    exists->graph = graph;
    exists->results.count = 0;
    tuple_table_reset(&exists->keys);
}

bool exists_holds(ExistsEvaluator *exists, const Graph *graph, const Id *values)
{
    if (!is_memoised(exists))
        return evaluate(exists, graph, values);
    evict_if_stale(exists, graph);
    uint32_t number = tuple_table_add(&exists->keys, values);
    if (number == exists->results.count)
        idvec_push(&exists->results, evaluate(exists, graph, values));
    return exists->results.ids[number];
}

/* The pattern's filter sees the seed's columns, as it would see values that are substituted. */
static void plan_semi_join(ExistsEvaluator *exists)
{
    Execution *exec = exists->exec;
    VarSet tag = varset_with(exec->arena, NO_VARS, exec->next_var++);
    exists->context = (EvalContext){.exec = exec, .graph = exists->graph, .first_batch = 1};
    exists->semi_join = pipeline_new_seeded(&exists->context, "together",
                                            varset_union(exec->arena, exists->vars, tag), NULL);
    exists->semi_join->ignores_duplicates = true;
    LogicalOp *pattern = exists->pattern;
    bool filtered = pattern->kind == OP_FILTER;
    plan_join(exists->semi_join, filtered ? pattern->inputs[0] : pattern, filtered ? pattern : NULL,
              pattern->mentioned, tag);
    if (exists->owner)
        operator_add_child(exists->owner, exists->semi_join);
}

/* Marks the keys from `first` on that have a solution. Returns false if it was abandoned, and so
 * may have missed some. */
static bool run_semi_join(ExistsEvaluator *exists, uint32_t first)
{
    if (!exists->semi_join)
        plan_semi_join(exists);
    Pipeline *pipeline = exists->semi_join;
    size_t count = exists->keys.count - first;
    operator_reserve(pipeline->seed, count);
    for (size_t v = 0; v <= exists->vars.count; v++) {
        Id *column = operator_write(pipeline->seed, v);
        for (uint32_t i = 0; i < count; i++)
            column[i] =
                v < exists->vars.count ? tuple_table_get(&exists->keys, first + i)[v] : first + i;
    }
    exists->context.graph = exists->graph;
    pipeline->work_limit = exists->exec->work + count * WORK_PER_KEY;
    pipeline_start(pipeline, count);
    for (size_t n_rows; (n_rows = pipeline_next(pipeline));) {
        const Id *numbers = pipeline->last->columns[pipeline->last->vars.count - 1];
        for (size_t row = 0; row < n_rows; row++)
            exists->results.ids[numbers[row]] = true;
    }
    bool finished = exists->exec->work <= pipeline->work_limit;
    exists->n_overruns = finished ? MAX(exists->n_overruns - 1, 0) : exists->n_overruns + 1;
    return finished;
}

static void evaluate_new_keys(ExistsEvaluator *exists)
{
    uint32_t first = (uint32_t)exists->results.count;
    while (exists->results.count < exists->keys.count)
        idvec_push(&exists->results, false);
    /* With a SERVICE, each key alone would be a request. */
    uint32_t fewest =
        exists->exec->has_full_batches || exists->pattern->needs_endpoint ? 2 : SEMI_JOIN_KEYS_MIN;
    if (exists->keys.count - first >= fewest && exists->n_overruns < OVERRUNS_MAX &&
        run_semi_join(exists, first))
        return;
    for (uint32_t i = first; i < exists->keys.count; i++)
        if (!exists->results.ids[i])
            exists->results.ids[i] =
                evaluate(exists, exists->graph, tuple_table_get(&exists->keys, i));
}

size_t exists_filter(ExistsEvaluator *exists, const Graph *graph, const Id *const *columns,
                     size_t n_rows, bool wanted, uint32_t *kept)
{
    evict_if_stale(exists, graph);
    uint32_t *numbers = kept;
    tuple_table_add_batch(&exists->keys, columns, n_rows, numbers);
    if (is_memoised(exists))
        evaluate_new_keys(exists);
    size_t n_kept = 0;
    for (uint32_t row = 0; row < n_rows && !exists->exec->failed; row++) {
        bool answer = is_memoised(exists)
                          ? exists->results.ids[numbers[row]]
                          : evaluate(exists, graph, tuple_table_get(&exists->keys, numbers[row]));
        if (answer == wanted)
            kept[n_kept++] = row;
    }
    return n_kept;
}
