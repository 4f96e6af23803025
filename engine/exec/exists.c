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

static Variant *add_variant(ExistsEvaluator *self, VarSet substituted, const Graph *graph)
{
    Execution *exec = self->exec;
    Variant *variant = ARENA_NEW(exec->arena, Variant, 1);
    variant->context = (EvalContext){.exec = exec,
                                     .graph = graph,
                                     .substituted = substituted,
                                     .values = ARENA_NEW(exec->arena, Id, substituted.count),
                                     .first_batch = 1};
    variant->pipeline = pipeline_new(&variant->context, "one by one");
    variant->pipeline->ignores_duplicates = !exec->options.unoptimised;
    variant->pipeline->correlated = substituted;
    variant->next = self->variants;
    self->variants = variant;
    plan_join_onto(variant->pipeline, self->pattern, NO_VARS);
    if (self->owner)
        operator_add_child(self->owner, variant->pipeline);
    return variant;
}

ExistsEvaluator *exists_new(Execution *exec, LogicalOp *pattern, VarSet vars, const Graph *graph)
{
    ExistsEvaluator *self = ARENA_NEW(exec->arena, ExistsEvaluator, 1);
    self->exec = exec;
    self->pattern = optimise(exec, pattern);
    self->vars = vars;
    execution_own_table(exec, &self->keys, vars.count);
    execution_own(exec, &self->results);
    self->n_overruns = logical_is_conjunctive(self->pattern) ? 0 : OVERRUNS_MAX;
    add_variant(self, vars, graph);
    return self;
}

void exists_explain_under(ExistsEvaluator *self, Operator *oper)
{
    self->owner = oper;
    operator_add_child(oper, self->variants->pipeline);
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

static Variant *find_variant(ExistsEvaluator *self, const Graph *graph, const Id *values)
{
    for (Variant *variant = self->variants; variant; variant = variant->next)
        if (take_values(variant, self->vars, values))
            return variant;
    Var *vars = ARENA_NEW(self->exec->arena, Var, self->vars.count);
    size_t count = 0;
    for (size_t v = 0; v < self->vars.count; v++)
        if (values[v] != NO_ID)
            vars[count++] = self->vars.vars[v];
    Variant *variant = add_variant(self, varset_view(vars, count), graph);
    take_values(variant, self->vars, values);
    return variant;
}

static bool evaluate(ExistsEvaluator *self, const Graph *graph, const Id *values)
{
    Variant *variant = find_variant(self, graph, values);
    variant->context.graph = graph;
    pipeline_start(variant->pipeline, 1);
    return pipeline_next(variant->pipeline) > 0;
}

static bool is_memoised(const ExistsEvaluator *self)
{
    return !self->pattern->is_volatile && !self->exec->options.unoptimised;
}

static void evict_if_stale(ExistsEvaluator *self, const Graph *graph)
{
    if (graph == self->graph && self->keys.count < MEMO_MAX)
        return;
    self->graph = graph;
    self->results.count = 0;
    tuple_table_reset(&self->keys);
}

bool exists_holds(ExistsEvaluator *self, const Graph *graph, const Id *values)
{
    if (!is_memoised(self))
        return evaluate(self, graph, values);
    evict_if_stale(self, graph);
    uint32_t number = tuple_table_add(&self->keys, values);
    if (number == self->results.count)
        idvec_push(&self->results, evaluate(self, graph, values));
    return self->results.ids[number];
}

/* The pattern's filter sees the seed's columns, as it would see values that are substituted. */
static void plan_semi_join(ExistsEvaluator *self)
{
    Execution *exec = self->exec;
    VarSet tag = varset_with(exec->arena, NO_VARS, exec->next_var++);
    self->context = (EvalContext){.exec = exec, .graph = self->graph, .first_batch = 1};
    self->semi_join = pipeline_new_seeded(&self->context, "together",
                                          varset_union(exec->arena, self->vars, tag), NULL);
    self->semi_join->ignores_duplicates = true;
    LogicalOp *pattern = self->pattern;
    bool filtered = pattern->kind == OP_FILTER;
    plan_join(self->semi_join, filtered ? pattern->inputs[0] : pattern, filtered ? pattern : NULL,
              pattern->mentioned, tag);
    if (self->owner)
        operator_add_child(self->owner, self->semi_join);
}

/* Marks the keys from `first` on that have a solution. Returns false if it was abandoned, and so
 * may have missed some. */
static bool run_semi_join(ExistsEvaluator *self, uint32_t first)
{
    if (!self->semi_join)
        plan_semi_join(self);
    Pipeline *pipeline = self->semi_join;
    size_t count = self->keys.count - first;
    operator_reserve(pipeline->seed, count);
    for (size_t v = 0; v <= self->vars.count; v++) {
        Id *column = operator_write(pipeline->seed, v);
        for (uint32_t i = 0; i < count; i++)
            column[i] =
                v < self->vars.count ? tuple_table_get(&self->keys, first + i)[v] : first + i;
    }
    self->context.graph = self->graph;
    pipeline->work_limit = self->exec->work + count * WORK_PER_KEY;
    pipeline_start(pipeline, count);
    for (size_t n_rows; (n_rows = pipeline_next(pipeline));) {
        const Id *numbers = pipeline->last->columns[pipeline->last->vars.count - 1];
        for (size_t row = 0; row < n_rows; row++)
            self->results.ids[numbers[row]] = true;
    }
    bool finished = self->exec->work <= pipeline->work_limit;
    self->n_overruns = finished ? MAX(self->n_overruns - 1, 0) : self->n_overruns + 1;
    return finished;
}

static void evaluate_new_keys(ExistsEvaluator *self)
{
    uint32_t first = (uint32_t)self->results.count;
    while (self->results.count < self->keys.count)
        idvec_push(&self->results, false);
    if (self->keys.count - first >= SEMI_JOIN_KEYS_MIN && self->n_overruns < OVERRUNS_MAX &&
        run_semi_join(self, first))
        return;
    for (uint32_t i = first; i < self->keys.count; i++)
        if (!self->results.ids[i])
            self->results.ids[i] = evaluate(self, self->graph, tuple_table_get(&self->keys, i));
}

size_t exists_filter(ExistsEvaluator *self, const Graph *graph, const Id *const *columns,
                     size_t n_rows, bool wanted, uint32_t *kept)
{
    evict_if_stale(self, graph);
    uint32_t *numbers = kept;
    tuple_table_add_batch(&self->keys, columns, n_rows, numbers);
    if (is_memoised(self))
        evaluate_new_keys(self);
    size_t n_kept = 0;
    for (uint32_t row = 0; row < n_rows && !self->exec->failed; row++) {
        bool answer = is_memoised(self)
                          ? self->results.ids[numbers[row]]
                          : evaluate(self, graph, tuple_table_get(&self->keys, numbers[row]));
        if (answer == wanted)
            kept[n_kept++] = row;
    }
    return n_kept;
}
