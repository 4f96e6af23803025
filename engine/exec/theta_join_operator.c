/* The operator of a theta join (theta_join.h). The build side runs once for each distinct key, the
 * values of the variables that the two sides share, and its rows are kept as that key's group.
 *
 * A probe row is paired with all of its group until that many rows have been read. Then the
 * group is indexed (condition_index.h). So, as in the ski rental problem, a key that is seldom
 * probed costs no index, and the join is never much slower than nested loops.
 *
 * Example: in `?a :in ?g ; :at ?s . ?b :in ?g ; :at ?t FILTER(?t > ?s)`, the first row with ?g =
 * :north gets each ?b that is in :north, and later ones only those with a greater ?t. */
#include "engine/exec/condition_index.h"
#include "engine/exec/operators.h"

enum {
    UNINDEXED_ROWS_MAX = 8,
    CACHED_ROWS_MIN = 1 << 20,
    ROWS_MAX = INT32_MAX
};

typedef struct {
    uint32_t begin, end; /* In `members`. */
    uint32_t n_scanned;  /* Rows that were read without an index. */
    uint32_t index;      /* A position in `indexes`, plus one; or 0. */
} Group;

typedef struct {
    Operator base;
    Pipeline *build;
    Operand *key_operands; /* For each variable of the build side's seed but its last, the tag. */
    const Id **key_columns;
    ConditionIndexer *indexer;

    /* The build side, on the graph of its context. */
    VarSet vars;
    IdVec *columns;     /* For each of `vars`. */
    size_t *sources;    /* For each output variable, its position in `vars`, or past them. */
    TupleTable keys;    /* Numbers the groups. */
    IdVec groups;       /* A Group for each key. */
    IdVec members;      /* The rows, group by group. */
    GPtrArray *indexes; /* Of ConditionIndex. */

    /* The probe side. */
    IdVec numbers; /* The group of each row of the batch. */
    IdVec matches; /* For each output row, the row of the build side. */
    size_t n_started;
    Group *group;  /* That of the last row to be started, or NULL if it has ended. */
    bool searches; /* That row uses the group's index. */
    uint32_t at;   /* Otherwise, its position in `members`. */
} ThetaJoinOperator;

#define IDS_PER_GROUP (sizeof(Group) / sizeof(Id))

static Group *group_at(const ThetaJoinOperator *self, size_t number)
{
    return (Group *)self->groups.ids + number;
}

/* Building. */

static void evict_if_stale(ThetaJoinOperator *self)
{
    const Graph *graph = self->base.context->graph;
    if (graph == self->build->context->graph &&
        (!self->keys.width || self->members.count + self->keys.count <=
                                  MAX(CACHED_ROWS_MIN, 2 * graph_size_bound(graph))))
        return;
    self->build->context->graph = graph;
    tuple_table_reset(&self->keys);
    self->groups.count = self->members.count = 0;
    for (size_t v = 0; v < self->vars.count; v++)
        self->columns[v].count = 0;
    g_ptr_array_set_size(self->indexes, 0);
    condition_indexer_reset(self->indexer);
}

/* Runs the build side on the keys from `first` on, and appends the tag of each row to `tags`. */
static void run_build_side(ThetaJoinOperator *self, uint32_t first, IdVec *tags)
{
    Operator *seed = self->build->seed;
    const Operator *last = self->build->last;
    size_t n_new = self->keys.count - first;
    operator_reserve(seed, n_new);
    for (size_t k = 0; k <= self->keys.width; k++) {
        Id *column = operator_write(seed, k);
        for (uint32_t i = 0; i < n_new; i++)
            column[i] =
                k < self->keys.width ? tuple_table_get(&self->keys, first + i)[k] : first + i;
    }
    pipeline_start(self->build, n_new);
    for (size_t n_rows; (n_rows = pipeline_next(self->build));) {
        for (size_t v = 0; v <= self->vars.count; v++)
            idvec_append(v < self->vars.count ? &self->columns[v] : tags, last->columns[v], n_rows);
        if (self->members.count + tags->count > ROWS_MAX)
            execution_fail(seed->exec,
                           g_error_new(RHO_ERROR, RHO_ERROR_LIMIT,
                                       "one side of a join has over %d rows", ROWS_MAX));
    }
}

/* Adds the groups of the keys from `first` on, by a counting sort of their rows. */
static void add_groups(ThetaJoinOperator *self, uint32_t first)
{
    g_auto(IdVec) tags = {.budget = self->base.exec->budget};
    run_build_side(self, first, &tags);
    for (size_t number = first; number < self->keys.count; number++)
        idvec_append(&self->groups, (const Id[IDS_PER_GROUP]){0}, IDS_PER_GROUP);
    for (size_t i = 0; i < tags.count; i++)
        group_at(self, tags.ids[i])->end++;
    uint32_t first_row = (uint32_t)self->members.count;
    for (uint32_t number = first, begin = first_row; number < self->keys.count; number++) {
        uint32_t size = group_at(self, number)->end;
        *group_at(self, number) = (Group){.begin = begin, .end = begin};
        begin += size;
    }
    idvec_reserve(&self->members, tags.count);
    for (uint32_t i = 0; i < tags.count; i++)
        self->members.ids[group_at(self, tags.ids[i])->end++] = first_row + i;
    self->members.count += tags.count;
}

static void theta_join_feed(Operator *oper)
{
    ThetaJoinOperator *self = (ThetaJoinOperator *)oper;
    evict_if_stale(self);
    uint32_t n_known = self->keys.count;
    idvec_reserve(&self->numbers, oper->n_input);
    operands_read(self->key_operands, self->keys.width, oper->n_input, self->key_columns);
    tuple_table_add_batch(&self->keys, self->key_columns, oper->n_input, self->numbers.ids);
    if (self->keys.count > n_known)
        add_groups(self, n_known);
    condition_indexer_feed(self->indexer, oper->n_input);
    self->n_started = 0;
    self->group = NULL;
}

/* Probing. */

static void start_row(ThetaJoinOperator *self, size_t row)
{
    Group *group = self->group = group_at(self, self->numbers.ids[row]);
    size_t size = group->end - group->begin;
    if (!group->index && size > UNINDEXED_ROWS_MAX && group->n_scanned >= size) {
        const ConditionIndex *index =
            condition_indexer_build(self->indexer, self->members.ids + group->begin, size);
        g_ptr_array_add(self->indexes, (void *)index);
        group->index = index ? self->indexes->len : 0;
    }
    self->at = group->begin;
    self->searches = group->index;
    if (self->searches)
        condition_indexer_seek(self->indexer, self->indexes->pdata[group->index - 1], row);
}

static uint32_t next_candidate(ThetaJoinOperator *self)
{
    if (self->searches)
        return condition_indexer_next(self->indexer);
    if (self->at == self->group->end)
        return NO_BOX;
    self->group->n_scanned++;
    return self->members.ids[self->at++];
}

static size_t theta_join_next(Operator *oper)
{
    ThetaJoinOperator *self = (ThetaJoinOperator *)oper;
    uint32_t *rows = operator_reserve(oper, oper->limit);
    idvec_reserve(&self->matches, oper->limit);
    uint32_t *matches = self->matches.ids;
    size_t n_rows = 0;
    while (n_rows < oper->limit && (self->group || self->n_started < oper->n_input)) {
        if (!self->group)
            start_row(self, self->n_started++);
        matches[n_rows] = next_candidate(self);
        if (matches[n_rows] == NO_BOX)
            self->group = NULL;
        else
            rows[n_rows++] = (uint32_t)self->n_started - 1;
    }
    operator_gather(oper, rows, n_rows);
    for (size_t i = 0; i < oper->vars.count; i++) {
        if (self->sources[i] == self->vars.count)
            continue;
        const Id *from = self->columns[self->sources[i]].ids;
        Id *to = operator_write(oper, i);
        for (size_t row = 0; row < n_rows; row++)
            to[row] = from[matches[row]];
    }
    return n_rows;
}

static const OperatorType THETA_JOIN = {
    .name = "theta join", .feed = theta_join_feed, .next = theta_join_next};

static VarSet without_last(VarSet vars)
{
    return varset_view(vars.vars, vars.count - 1);
}

Operator *theta_join_operator(Pipeline *pipeline, Pipeline *build, const JoinCondition *condition,
                              VarSet visible, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    VarSet keys = without_last(build->seed->vars);
    VarSet vars = without_last(build->last->vars);
    IdVec *columns = ARENA_NEW(exec->arena, IdVec, vars.count);
    Operand *key_operands = pipeline_operands(pipeline, keys.vars, keys.count);
    ConditionIndexer *indexer = condition_indexer_new(pipeline, condition, visible, vars, columns);
    VarSet outputs = pipeline_outputs(pipeline, vars, needed);
    ThetaJoinOperator *self =
        pipeline_add(pipeline, &THETA_JOIN, sizeof(ThetaJoinOperator), outputs);
    self->base.logical_expr = condition->source;
    self->build = build;
    self->key_operands = key_operands;
    self->key_columns = ARENA_NEW(exec->arena, const Id *, keys.count);
    self->indexer = indexer;
    self->vars = vars;
    self->columns = columns;
    self->sources = ARENA_NEW(exec->arena, size_t, outputs.count);
    for (size_t i = 0; i < outputs.count; i++) {
        self->sources[i] = varset_find(&vars, outputs.vars[i]);
        if (self->sources[i] < vars.count)
            self->base.carried[i] = NULL;
    }
    self->indexes = ARENA_OWN(exec->arena, g_ptr_array_new(), g_ptr_array_unref);
    execution_own_table(exec, &self->keys, keys.count);
    for (size_t v = 0; v < vars.count; v++)
        execution_own(exec, &columns[v]);
    IdVec *vectors[] = {&self->groups, &self->members, &self->numbers, &self->matches};
    for (size_t i = 0; i < G_N_ELEMENTS(vectors); i++)
        execution_own(exec, vectors[i]);
    operator_add_child(&self->base, build);
    return &self->base;
}
