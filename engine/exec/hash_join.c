/* Joins with a bag: the solutions of a subplan, or those of VALUES; and MINUS. */
#include "engine/exec/stages.h"

enum {
    CACHED_ROWS_MAX = 1 << 20
};

/* For a table that is filled a few keys at a time. */
typedef struct {
    Operand *operands; /* These two have an entry for each variable of the table's seed. */
    const Id **columns;
    RowTable asked;
    bool may_forget;
    bool is_whole; /* It has run with no keys. */
} Demand;

typedef struct {
    Stage stage;
    Bag *bag;
    Operand *operands; /* These three have an entry for each key. */
    const Id **key_columns;
    Id *key;
    size_t *sources;    /* For each of the stage's variables, its place in the bag. */
    const Id **matches; /* For each row of the batch, the bag's row. */
    size_t n_matches_max;
    size_t row;
    BagSearch search;

    Pipeline *table;          /* What fills the bag, or NULL. */
    const Graph *table_graph; /* What it last ran on, */
    Vars parameters;          /* and the substituted variables that it reads, */
    Id *arguments;            /* with their values then. */
    Demand *demand;           /* Or NULL. */
} HashJoin;

/* Notes what the table depends on, and returns whether that has changed. */
static bool note_changes(HashJoin *join)
{
    const Frame *frame = join->stage.frame;
    bool changed = join->table_graph != frame->graph;
    join->table_graph = frame->graph;
    for (size_t v = 0; v < join->parameters.count; v++) {
        Id value = frame->values[vars_find(frame->substituted, join->parameters.vars[v])];
        changed |= join->arguments[v] != value;
        join->arguments[v] = value;
    }
    return changed;
}

static void run_table(HashJoin *join, size_t n_seeds)
{
    size_t width = join->bag->vars.count;
    pipeline_start(join->table, n_seeds);
    for (size_t n_rows; (n_rows = pipeline_next(join->table));) {
        Id *cells = bag_grow(join->bag, n_rows);
        for (size_t c = 0; cells && c < width; c++)
            for (size_t row = 0; row < n_rows; row++)
                cells[row * width + c] = join->table->last->columns[c][row];
    }
}

static void fill_bag(HashJoin *join)
{
    Stage *seed = join->table->seed;
    for (size_t k = 0; k < seed->vars.count; k++)
        seed->columns[k] = UNBOUND_COLUMN;
    bag_reset(join->bag);
    run_table(join, 1);
}

static bool has_unbound(const Id *const *columns, size_t n_columns, size_t n_rows)
{
    for (size_t k = 0; k < n_columns; k++)
        for (size_t row = 0; row < n_rows; row++)
            if (columns[k][row] == NO_ID)
                return true;
    return false;
}

/* Runs the table on the keys that are new. An unbound key asks for all its rows. */
static void meet_demand(HashJoin *join)
{
    Demand *demand = join->demand;
    Stage *seed = join->table->seed;
    size_t n_rows = join->stage.n_input;
    if (note_changes(join) ||
        (demand->may_forget && join->bag->n_rows + demand->asked.count > CACHED_ROWS_MAX)) {
        bag_reset(join->bag);
        row_table_reset(&demand->asked);
        demand->is_whole = false;
    }
    if (demand->is_whole)
        return;
    operands_read(demand->operands, seed->vars.count, n_rows, demand->columns);
    demand->is_whole = has_unbound(demand->columns, seed->vars.count, n_rows);
    if (demand->is_whole) {
        fill_bag(join);
        return;
    }
    uint32_t *rows = stage_reserve(seed, n_rows);
    size_t n_new = row_table_add_new(&demand->asked, demand->columns, n_rows, rows);
    for (size_t k = 0; k < seed->vars.count; k++)
        for (size_t i = 0; i < n_new; i++)
            stage_write(seed, k)[i] = demand->columns[k][rows[i]];
    if (n_new)
        run_table(join, n_new);
}

static void seek_row(HashJoin *join, size_t row)
{
    join->row = row;
    join->search = (BagSearch){.key = join->key};
    for (size_t k = 0; row < join->stage.n_input && k < join->bag->n_keys; k++)
        join->key[k] = join->key_columns[k][row];
}

static void join_feed(Stage *stage)
{
    HashJoin *join = (HashJoin *)stage;
    bool matters = join->bag->n_keys || !join->bag->must_share;
    if (join->demand)
        meet_demand(join);
    else if (join->table && matters && note_changes(join))
        fill_bag(join);
    operands_read(join->operands, join->bag->n_keys, stage->n_input, join->key_columns);
    seek_row(join, 0);
}

static void merge_matches(HashJoin *join, size_t n_rows)
{
    Stage *stage = &join->stage;
    for (size_t i = 0; i < stage->vars.count; i++) {
        size_t source = join->sources[i];
        if (source == join->bag->vars.count)
            continue;
        Id *column = stage_write(stage, i);
        for (size_t row = 0; row < n_rows; row++)
            if (!stage->carried[i] || column[row] == NO_ID)
                column[row] = join->matches[row][source];
    }
}

static size_t join_next(Stage *stage)
{
    HashJoin *join = (HashJoin *)stage;
    uint32_t *rows = stage_reserve(stage, stage->limit);
    if (stage->limit > join->n_matches_max) {
        join->n_matches_max = MIN(2 * stage->limit, BATCH_MAX);
        join->matches = ARENA_NEW(stage->exec->arena, const Id *, join->n_matches_max);
    }
    size_t n_rows = 0;
    while (join->row < stage->n_input && n_rows < stage->limit) {
        join->matches[n_rows] = bag_search(join->bag, &join->search);
        if (join->matches[n_rows])
            rows[n_rows++] = (uint32_t)join->row;
        else
            seek_row(join, join->row + 1);
    }
    stage_gather(stage, rows, n_rows);
    merge_matches(join, n_rows);
    return n_rows;
}

static size_t minus_next(Stage *stage)
{
    HashJoin *join = (HashJoin *)stage;
    uint32_t *kept = stage_reserve(stage, stage->n_input);
    size_t n_kept = 0;
    for (; join->row < stage->n_input; seek_row(join, join->row + 1))
        if (!bag_search(join->bag, &join->search))
            kept[n_kept++] = (uint32_t)join->row;
    stage_select(stage, kept, n_kept);
    return n_kept;
}

static const StageType HASH_JOIN = {"hash join", .feed = join_feed, .next = join_next};
static const StageType KEYED_JOIN = {"join by key", .feed = join_feed, .next = join_next};
static const StageType VALUES = {"values", .feed = join_feed, .next = join_next};
static const StageType MINUS = {"minus", .feed = join_feed, .next = minus_next, .one_batch = true};

static HashJoin *add_join(Pipeline *pipeline, const StageType *type, Bag *bag, Vars needed)
{
    Arena *arena = pipeline->frame->exec->arena;
    Vars keys = vars_intersection(arena, bag->vars, pipeline_bound_vars(pipeline));
    bag_set_keys(bag, keys, type == &MINUS);
    Operand *operands = pipeline_operands(pipeline, keys.vars, keys.count);
    Vars outputs = pipeline_outputs(pipeline, type == &MINUS ? NO_VARS : bag->vars, needed);
    HashJoin *join = pipeline_add(pipeline, type, sizeof(HashJoin), outputs);
    join->bag = bag;
    join->operands = operands;
    join->key_columns = ARENA_NEW(arena, const Id *, keys.count);
    join->key = ARENA_NEW(arena, Id, keys.count);
    join->sources = ARENA_NEW(arena, size_t, outputs.count);
    for (size_t i = 0; i < outputs.count; i++)
        join->sources[i] = vars_find(bag->vars, outputs.vars[i]);
    return join;
}

static HashJoin *add_table_join(Pipeline *pipeline, const StageType *type, Pipeline *table,
                                Vars mentioned, Vars needed)
{
    Execution *exec = pipeline->frame->exec;
    HashJoin *join = add_join(pipeline, type, bag_new(exec, table->last->vars), needed);
    join->table = table;
    join->parameters = vars_intersection(exec->arena, mentioned, pipeline->frame->substituted);
    join->arguments = ARENA_NEW(exec->arena, Id, join->parameters.count);
    stage_adopt(&join->stage, table);
    return join;
}

Stage *hash_join_stage(Pipeline *pipeline, Pipeline *table, const Node *node, JoinMode mode,
                       Vars needed)
{
    const StageType *type = mode == JOIN_MINUS ? &MINUS : &HASH_JOIN;
    return &add_table_join(pipeline, type, table, node->mentioned, needed)->stage;
}

Stage *keyed_join_stage(Pipeline *pipeline, Pipeline *table, Vars mentioned, bool may_forget,
                        Vars needed)
{
    Execution *exec = pipeline->frame->exec;
    Vars keys = table->seed->vars;
    Demand *demand = ARENA_NEW(exec->arena, Demand, 1);
    demand->operands = pipeline_operands(pipeline, keys.vars, keys.count);
    demand->columns = ARENA_NEW(exec->arena, const Id *, keys.count);
    demand->may_forget = may_forget;
    row_table_init(&demand->asked, exec, keys.count);
    HashJoin *join = add_table_join(pipeline, &KEYED_JOIN, table, mentioned, needed);
    join->demand = demand;
    return &join->stage;
}

Stage *bag_join_stage(Pipeline *pipeline, Bag *bag, Vars needed)
{
    return &add_join(pipeline, &HASH_JOIN, bag, needed)->stage;
}

Stage *values_stage(Pipeline *pipeline, const Node *values, Vars needed)
{
    Execution *exec = pipeline->frame->exec;
    const Op *op = values->op;
    Bag *bag = bag_new(exec, values->possible);
    Id *cells = bag_grow(bag, op->n_rows);
    for (size_t v = 0; cells && v < op->n_vars; v++) {
        size_t position = vars_find(bag->vars, op->vars[v]);
        for (size_t row = 0; row < op->n_rows; row++) {
            const char *term = op->cells[row * op->n_vars + v];
            cells[row * bag->vars.count + position] = term ? execution_intern(exec, term) : NO_ID;
        }
    }
    HashJoin *join = add_join(pipeline, &VALUES, bag, needed);
    join->stage.node = values;
    return &join->stage;
}
