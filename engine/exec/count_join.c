/* A join that gives each row once, with the number of its matches as a weight, and drops a row that
 * has none. Consecutive count joins multiply their weights, and the group operator reads them.
 *
 * A triple pattern's count is the length of an index range: one lookup for each row. Any other is
 * computed by a child pipeline, once for each distinct key, and kept in a hash table.
 *
 * Example: for `?p :feature ?f` and the rows ?p = :a, :b, :a, where :a has three features and :b
 * none, the output is :a, :a with the weights 3, 3. */
#include "engine/exec/count_join.h"

enum {
    PREFETCH_AHEAD = 8
};

typedef struct {
    Operator base;
    Operand key;
    Matcher *matcher; /* Of a pattern that is counted by itself, or NULL. */
    bool has_key;
    bool key_is_object;

    Pipeline *child; /* Seeded with the keys that are new, and their numbers in `tag`. */
    Var tag;
    TupleTable keys;
    IdVec numbers;
    IdVec totals; /* An int64_t for each key. */

    int64_t weights[BATCH_MAX];
    int64_t n_solutions; /* The sum of all weights, so that no later sum can overflow. */
} CountJoinOperator;

static const OperatorType COUNT_JOIN;

const int64_t *operator_weights(const Operator *oper)
{
    return oper->type == &COUNT_JOIN ? ((const CountJoinOperator *)oper)->weights : NULL;
}

static void count_join_reset(Operator *oper)
{
    CountJoinOperator *self = (CountJoinOperator *)oper;
    tuple_table_reset(&self->keys);
    self->totals.count = 0;
    self->n_solutions = 0;
}

static void count_in_index(CountJoinOperator *self, IndexScan *scan, const Id *keys)
{
    const Step *step = index_scan_step(scan, self->key_is_object);
    size_t n_rows = self->base.n_input;
    for (size_t row = 0; row < n_rows; row++) {
        if (row + 2 * PREFETCH_AHEAD < n_rows && step->n_accesses) {
            step_prefetch(step, keys[row + 2 * PREFETCH_AHEAD], 0);
            step_prefetch(step, keys[row + PREFETCH_AHEAD], 1);
        }
        if (row && keys[row] == keys[row - 1]) {
            self->weights[row] = self->weights[row - 1];
            continue;
        }
        self->weights[row] = (int64_t)index_scan_from(scan, keys[row], self->key_is_object).count;
    }
}

/* With no output column, the matcher skips over whole index ranges. */
static void count_all(CountJoinOperator *self)
{
    int64_t total = 0;
    matcher_open(self->matcher, (const Id *[N_POSITIONS]){0}, 1);
    for (size_t count;
         (count = matcher_next(self->matcher, NULL, (Id *[N_POSITIONS]){0}, INT32_MAX));)
        total += (int64_t)count;
    for (size_t row = 0; row < self->base.n_input; row++)
        self->weights[row] = total;
}

/* The child's own count joins have checked that its total fits. */
static void count_in_child(CountJoinOperator *self, const Id *keys)
{
    size_t n_rows = self->base.n_input;
    uint32_t n_known = self->keys.count;
    idvec_reserve(&self->numbers, n_rows);
    tuple_table_add_batch(&self->keys, &keys, n_rows, self->numbers.ids);
    size_t n_new = self->keys.count - n_known;
    idvec_reserve(&self->totals, 2 * n_new + 2);
    self->totals.count += 2 * n_new;
    int64_t *totals = (int64_t *)self->totals.ids;
    memset(totals + n_known, 0, MAX(n_new, 1) * sizeof *totals);
    if (n_new) {
        /* The tag is a variable of the planner's, so it follows the key. */
        Operator *seed = self->child->seed;
        operator_reserve(seed, n_new);
        seed->columns[0] = tuple_table_get(&self->keys, n_known);
        Id *tags = operator_write(seed, 1);
        for (uint32_t i = 0; i < n_new; i++)
            tags[i] = n_known + i;
        pipeline_start(self->child, n_new);
    }
    const Operator *last = self->child->last;
    const int64_t *weights = operator_weights(last);
    for (size_t count; n_new && (count = pipeline_next(self->child));) {
        const Id *tags = last->columns[varset_find(&last->vars, self->tag)];
        for (size_t row = 0; row < count; row++)
            totals[tags[row]] += weights ? weights[row] : 1;
    }
    for (size_t row = 0; row < n_rows; row++)
        self->weights[row] = totals[self->numbers.ids[row]];
}

static size_t count_join_next(Operator *oper)
{
    CountJoinOperator *self = (CountJoinOperator *)oper;
    if (self->matcher)
        matcher_set_graph(self->matcher, oper->context->graph);
    IndexScan *scan = self->matcher ? matcher_index_scan(self->matcher) : NULL;
    if (!self->has_key)
        count_all(self);
    else if (scan)
        count_in_index(self, scan, operand_read(&self->key, oper->n_input));
    else
        count_in_child(self, operand_read(&self->key, oper->n_input));

    const int64_t *earlier = operator_weights(oper->prev);
    uint32_t *kept = operator_reserve(oper, oper->n_input);
    size_t n_kept = 0;
    bool overflows = false;
    for (uint32_t row = 0; row < oper->n_input; row++) {
        int64_t weight = self->weights[row];
        overflows |= earlier && __builtin_mul_overflow(weight, earlier[row], &weight);
        overflows |= __builtin_add_overflow(self->n_solutions, weight, &self->n_solutions);
        self->weights[n_kept] = weight;
        kept[n_kept] = row;
        n_kept += weight != 0;
    }
    if (overflows) {
        execution_fail(oper->exec, g_error_new(RHO_ERROR, RHO_ERROR_LIMIT,
                                               "an aggregate has 2^63 solutions or more"));
        return 0;
    }
    operator_select(oper, kept, n_kept);
    return n_kept;
}

static const OperatorType COUNT_JOIN = {
    .name = "count", .reset = count_join_reset, .next = count_join_next, .one_batch = true};

Operator *count_join_operator(Pipeline *pipeline, LogicalOp *pattern, VarSet key, bool is_leaf,
                              VarSet needed, Var *tag)
{
    Execution *exec = pipeline->context->exec;
    Operand operand = key.count ? pipeline_operand(pipeline, key.vars[0]) : (Operand){0};
    CountJoinOperator *self = pipeline_add(pipeline, &COUNT_JOIN, sizeof(CountJoinOperator),
                                           pipeline_outputs(pipeline, NO_VARS, needed));
    self->base.node = pattern;
    self->has_key = key.count > 0;
    self->key = operand;
    execution_own_table(exec, &self->keys, 1);
    execution_own(exec, &self->numbers);
    execution_own(exec, &self->totals);
    if (is_leaf)
        self->matcher = logical_take_matcher(exec, pattern);
    if (!self->has_key)
        return &self->base;
    self->key_is_object = !pattern->op->o.term && pattern->op->o.var == key.vars[0];
    *tag = self->tag = exec->next_var++;
    self->child =
        pipeline_new_seeded(pipeline->context, NULL, varset_with(exec->arena, key, *tag), NULL);
    self->child->seed->estimate = MIN(self->base.estimate, MAX(exec->ndv[key.vars[0]], 1.0));
    operator_add_child(&self->base, self->child);
    return &self->base;
}
