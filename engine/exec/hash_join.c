/* Hash join, with a subplan or VALUES as the build side and the pipeline as the probe side; and
 * MINUS, as a hash anti-join. Expected time is O(build + probe + output), and memory O(build).
 *
 * The keyed variant builds on demand, as a semi-join reduction: it runs the build side only on
 * the join keys that it has not yet seen.
 *
 * Example: in `?x a :C { SELECT ?x (COUNT(*) AS ?n) { ?x :p ?y } GROUP BY ?x }`, a batch with ?x
 * = :a, :b, :a runs the subquery for :a and :b, and then probes three times. */
#include "engine/exec/operators.h"

enum {
    CACHED_ROWS_MAX = 1 << 20
};

/* The state of a build side that is run on demand. */
typedef struct {
    Operand *operands;  /* One for each variable of the build side's seed. */
    const Id **columns; /* The operands' values in the current batch. */
    TupleTable built_keys;
    bool may_evict;
    bool is_complete; /* The whole build side is in the table. */
} KeyCache;

typedef struct {
    Operator base;
    JoinTable *table;
    Operand *operands;      /* One for each join key. */
    const Id **key_columns; /* The join keys of the current batch. */
    Id *key;                /* The join keys of the current row. */
    size_t *sources;        /* For each output variable, its position in the table. */
    const Id **matches;     /* For each output row, the table's row. */
    size_t n_matches_max;
    size_t row;
    JoinProbe probe;

    Pipeline *build;          /* The plan that fills the table, or NULL. */
    const Graph *build_graph; /* The graph that `build` last ran on. */
    VarSet parameters;        /* The substituted variables that `build` reads. */
    Id *arguments;            /* The parameters' values when `build` last ran. */
    KeyCache *cache;          /* NULL unless the table is built on demand. */
} HashJoinOperator;

/* Records the graph and the parameters of the build side, and returns whether they have changed. */
static bool update_parameters(HashJoinOperator *join)
{
    const EvalContext *context = join->base.context;
    bool changed = join->build_graph != context->graph;
    join->build_graph = context->graph;
    for (size_t v = 0; v < join->parameters.count; v++) {
        Id value = context->values[varset_find(&context->substituted, join->parameters.vars[v])];
        changed |= join->arguments[v] != value;
        join->arguments[v] = value;
    }
    return changed;
}

static void run_build_side(HashJoinOperator *join, size_t n_seeds)
{
    size_t width = join->table->vars.count;
    pipeline_start(join->build, n_seeds);
    for (size_t n_rows; (n_rows = pipeline_next(join->build));) {
        Id *cells = join_table_grow(join->table, n_rows);
        for (size_t c = 0; cells && c < width; c++)
            for (size_t row = 0; row < n_rows; row++)
                cells[row * width + c] = join->build->last->columns[c][row];
    }
}

static void build_all(HashJoinOperator *join)
{
    Operator *seed = join->build->seed;
    for (size_t k = 0; k < seed->vars.count; k++)
        seed->columns[k] = UNBOUND_COLUMN;
    join_table_reset(join->table);
    run_build_side(join, 1);
}

static bool has_unbound(const Id *const *columns, size_t n_columns, size_t n_rows)
{
    for (size_t k = 0; k < n_columns; k++)
        for (size_t row = 0; row < n_rows; row++)
            if (columns[k][row] == NO_ID)
                return true;
    return false;
}

/* Runs the build side on the keys that are new. An unbound key needs all its rows. */
static void build_new_keys(HashJoinOperator *join)
{
    KeyCache *cache = join->cache;
    Operator *seed = join->build->seed;
    size_t n_rows = join->base.n_input;
    if (update_parameters(join) ||
        (cache->may_evict && join->table->n_rows + cache->built_keys.count > CACHED_ROWS_MAX)) {
        join_table_reset(join->table);
        tuple_table_reset(&cache->built_keys);
        cache->is_complete = false;
    }
    if (cache->is_complete)
        return;
    operands_read(cache->operands, seed->vars.count, n_rows, cache->columns);
    cache->is_complete = has_unbound(cache->columns, seed->vars.count, n_rows);
    if (cache->is_complete) {
        build_all(join);
        return;
    }
    uint32_t *rows = operator_reserve(seed, n_rows);
    size_t n_new = tuple_table_add_new(&cache->built_keys, cache->columns, n_rows, rows);
    for (size_t k = 0; k < seed->vars.count; k++)
        for (size_t i = 0; i < n_new; i++)
            operator_write(seed, k)[i] = cache->columns[k][rows[i]];
    if (n_new)
        run_build_side(join, n_new);
}

static void seek_row(HashJoinOperator *join, size_t row)
{
    join->row = row;
    join->probe = (JoinProbe){.key = join->key};
    for (size_t k = 0; row < join->base.n_input && k < join->table->n_keys; k++)
        join->key[k] = join->key_columns[k][row];
}

static void join_feed(Operator *oper)
{
    HashJoinOperator *join = (HashJoinOperator *)oper;
    bool matters = join->table->n_keys || !join->table->needs_shared_key;
    if (join->cache)
        build_new_keys(join);
    else if (join->build && matters && update_parameters(join))
        build_all(join);
    operands_read(join->operands, join->table->n_keys, oper->n_input, join->key_columns);
    seek_row(join, 0);
}

static void merge_matches(HashJoinOperator *join, size_t n_rows)
{
    Operator *oper = &join->base;
    for (size_t i = 0; i < oper->vars.count; i++) {
        size_t source = join->sources[i];
        if (source == join->table->vars.count)
            continue;
        Id *column = operator_write(oper, i);
        for (size_t row = 0; row < n_rows; row++)
            if (!oper->carried[i] || column[row] == NO_ID)
                column[row] = join->matches[row][source];
    }
}

static size_t join_next(Operator *oper)
{
    HashJoinOperator *join = (HashJoinOperator *)oper;
    uint32_t *rows = operator_reserve(oper, oper->limit);
    if (oper->limit > join->n_matches_max) {
        join->n_matches_max = MIN(2 * oper->limit, BATCH_MAX);
        join->matches = ARENA_NEW(oper->exec->arena, const Id *, join->n_matches_max);
    }
    size_t n_rows = 0;
    while (join->row < oper->n_input && n_rows < oper->limit) {
        join->matches[n_rows] = join_table_probe(join->table, &join->probe);
        if (join->matches[n_rows])
            rows[n_rows++] = (uint32_t)join->row;
        else
            seek_row(join, join->row + 1);
    }
    operator_gather(oper, rows, n_rows);
    merge_matches(join, n_rows);
    return n_rows;
}

static size_t minus_next(Operator *oper)
{
    HashJoinOperator *join = (HashJoinOperator *)oper;
    uint32_t *kept = operator_reserve(oper, oper->n_input);
    size_t n_kept = 0;
    for (; join->row < oper->n_input; seek_row(join, join->row + 1))
        if (!join_table_probe(join->table, &join->probe))
            kept[n_kept++] = (uint32_t)join->row;
    operator_select(oper, kept, n_kept);
    return n_kept;
}

static const OperatorType HASH_JOIN = {
    .name = "hash join", .feed = join_feed, .next = join_next, .keeps_order = true};
static const OperatorType KEYED_JOIN = {
    .name = "join by key", .feed = join_feed, .next = join_next};
static const OperatorType VALUES = {
    .name = "values", .feed = join_feed, .next = join_next, .keeps_order = true};
static const OperatorType MINUS = {
    .name = "minus", .feed = join_feed, .next = minus_next, .one_batch = true, .keeps_order = true};

static HashJoinOperator *add_join(Pipeline *pipeline, const OperatorType *type, JoinTable *table,
                                  VarSet needed)
{
    Arena *arena = pipeline->context->exec->arena;
    VarSet keys = varset_intersection(arena, table->vars, pipeline_bound_vars(pipeline));
    join_table_set_keys(table, keys, type == &MINUS);
    Operand *operands = pipeline_operands(pipeline, keys.vars, keys.count);
    VarSet outputs = pipeline_outputs(pipeline, type == &MINUS ? NO_VARS : table->vars, needed);
    HashJoinOperator *join = pipeline_add(pipeline, type, sizeof(HashJoinOperator), outputs);
    join->table = table;
    join->operands = operands;
    join->key_columns = ARENA_NEW(arena, const Id *, keys.count);
    join->key = ARENA_NEW(arena, Id, keys.count);
    join->sources = ARENA_NEW(arena, size_t, outputs.count);
    for (size_t i = 0; i < outputs.count; i++)
        join->sources[i] = varset_find(&table->vars, outputs.vars[i]);
    return join;
}

static HashJoinOperator *add_join_with_build_side(Pipeline *pipeline, const OperatorType *type,
                                                  Pipeline *build, VarSet mentioned, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    HashJoinOperator *join =
        add_join(pipeline, type, join_table_new(exec, build->last->vars), needed);
    join->build = build;
    join->parameters = varset_intersection(exec->arena, mentioned, pipeline->context->substituted);
    join->arguments = ARENA_NEW(exec->arena, Id, join->parameters.count);
    operator_add_child(&join->base, build);
    return join;
}

Operator *hash_join_operator(Pipeline *pipeline, Pipeline *build, const LogicalOp *node,
                             JoinMode mode, VarSet needed)
{
    const OperatorType *type = mode == JOIN_MINUS ? &MINUS : &HASH_JOIN;
    return &add_join_with_build_side(pipeline, type, build, node->mentioned, needed)->base;
}

Operator *keyed_join_operator(Pipeline *pipeline, Pipeline *build, VarSet mentioned, bool may_evict,
                              VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    VarSet keys = build->seed->vars;
    KeyCache *cache = ARENA_NEW(exec->arena, KeyCache, 1);
    cache->operands = pipeline_operands(pipeline, keys.vars, keys.count);
    cache->columns = ARENA_NEW(exec->arena, const Id *, keys.count);
    cache->may_evict = may_evict;
    execution_own_table(exec, &cache->built_keys, keys.count);
    HashJoinOperator *join =
        add_join_with_build_side(pipeline, &KEYED_JOIN, build, mentioned, needed);
    join->cache = cache;
    return &join->base;
}

Operator *table_join_operator(Pipeline *pipeline, JoinTable *table, VarSet needed)
{
    return &add_join(pipeline, &HASH_JOIN, table, needed)->base;
}

Operator *values_operator(Pipeline *pipeline, const LogicalOp *values, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    const Op *op = values->op;
    JoinTable *table = join_table_new(exec, values->possible);
    Id *cells = join_table_grow(table, op->n_rows);
    for (size_t v = 0; cells && v < op->n_vars; v++) {
        size_t position = varset_find(&table->vars, op->vars[v]);
        for (size_t row = 0; row < op->n_rows; row++) {
            const char *term = op->cells[row * op->n_vars + v];
            cells[row * table->vars.count + position] = term ? execution_intern(exec, term) : NO_ID;
        }
    }
    HashJoinOperator *join = add_join(pipeline, &VALUES, table, needed);
    join->base.node = values;
    return &join->base;
}
