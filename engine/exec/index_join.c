/* Index nested-loop join, a batch at a time: each input row is looked up in the pattern's
 * matcher (engine/path/matcher.h). For a triple pattern that costs one index lookup for each
 * row, plus the output.
 *
 * Example: for `?x :knows ?y` and the input ?x = :a, :b, the matcher returns (row 0, :c), (row
 * 0, :d), (row 1, :c), and the other input columns are gathered by those row numbers. */
#include "engine/algebra/view.h"
#include "engine/exec/operators.h"

typedef struct {
    Operator base;
    Matcher *matcher;
    size_t n_vars; /* The matcher's variables, and the length of each array here. */
    Operand *operands;
    const Id **inputs;
    size_t *positions; /* Among the operator's variables, or past them. */
    Id **outputs;
    bool carries; /* Some column comes from the input. */

    ValueScan *by_value; /* For a triple pattern that starts a pipeline, or NULL. */
    bool reads_by_value; /* In this run. */
} IndexJoinOperator;

static IndexJoinOperator *prepare(Operator *oper, size_t n_rows)
{
    IndexJoinOperator *join = (IndexJoinOperator *)oper;
    for (size_t v = 0; v < join->n_vars; v++)
        if (!operand_is_unbound(&join->operands[v]))
            join->inputs[v] = operand_read(&join->operands[v], n_rows);
    matcher_set_graph(join->matcher, oper->context->graph);
    return join;
}

static void index_join_feed(Operator *oper)
{
    IndexJoinOperator *join = prepare(oper, oper->n_input);
    join->reads_by_value =
        join->by_value && value_scan_open(join->by_value, matcher_index_scan(join->matcher));
    matcher_open(join->matcher, join->inputs, oper->n_input);
}

static bool index_join_fan_out(Operator *oper, size_t n_rows, uint32_t *counts)
{
    const IndexJoinOperator *join = prepare(oper, n_rows);
    return matcher_fan_out(join->matcher, join->inputs, n_rows, counts);
}

static size_t index_join_next(Operator *oper)
{
    IndexJoinOperator *join = (IndexJoinOperator *)oper;
    uint32_t *rows = operator_reserve(oper, oper->limit);
    for (size_t v = 0; v < join->n_vars; v++)
        if (join->positions[v] < oper->vars.count)
            join->outputs[v] = operator_write(oper, join->positions[v]);
    if (join->reads_by_value)
        return value_scan_next(join->by_value, join->outputs[0], join->outputs[1], oper->limit);
    size_t n_rows =
        matcher_next(join->matcher, join->carries ? rows : NULL, join->outputs, oper->limit);
    operator_gather(oper, rows, n_rows);
    return n_rows;
}

static void index_join_reset(Operator *oper)
{
    matcher_forget(((IndexJoinOperator *)oper)->matcher);
}

static const OperatorType INDEX_JOIN = {.name = "match",
                                        .reset = index_join_reset,
                                        .feed = index_join_feed,
                                        .next = index_join_next,
                                        .fan_out = index_join_fan_out,
                                        .keeps_order = true};

static bool is_free(const Pipeline *pipeline, VarOrTerm slot)
{
    return !slot.term && !pipeline_binds(pipeline, slot.var);
}

static bool is_bound(const Pipeline *pipeline, VarOrTerm slot)
{
    return !slot.term && !is_free(pipeline, slot);
}

/* Where duplicates do not matter, inferred triples with a variable that nothing reads are the pairs
 * of a path between their other two positions. That is one search, where a deep hierarchy can make
 * the triples quadratic in number. NULL if the pattern is not of this kind, or is better looked up.
 *
 *     SELECT DISTINCT ?p { ?s ?p ?o }  =>  SELECT DISTINCT ?p { ?s edge / sp* ?p } */
static const Op *project_to_path(const Pipeline *pipeline, const Op *op, VarSet outputs)
{
    bool is_inferred = op->view || pipeline->context->exec->options.rewriter;
    if (!pipeline->ignores_duplicates || op->kind != OP_TRIPLE || !is_inferred || op->p.term ||
        var_or_term_equal(op->s, op->p) || var_or_term_equal(op->p, op->o) ||
        var_or_term_equal(op->s, op->o))
        return NULL;
    Arena *arena = pipeline->context->exec->arena;
    const struct {
        Axis axis;
        VarOrTerm from, over, to;
    } steps[] = {{AXIS_NEXT, op->s, op->p, op->o},
                 {AXIS_EDGE, op->s, op->o, op->p},
                 {AXIS_NODE, op->p, op->s, op->o}};
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++)
        if (is_free(pipeline, steps[i].over) && !varset_has(&outputs, steps[i].over.var) &&
            (steps[i].axis == AXIS_NEXT || !is_bound(pipeline, steps[i].from) ||
             !is_bound(pipeline, steps[i].to)))
            return op_path(arena, steps[i].from, view_any_step(arena, op->view, steps[i].axis),
                           steps[i].to);
    return NULL;
}

static void ignore_duplicates(IndexJoinOperator *join)
{
    bool *wanted = ARENA_NEW(join->base.exec->arena, bool, join->n_vars);
    for (size_t v = 0; v < join->n_vars; v++)
        wanted[v] = join->positions[v] < join->base.vars.count;
    matcher_ignore_repeats(join->matcher, wanted, join->carries);
}

/* Whether the operator reads all the pairs of one predicate, once in each run. */
static bool is_full_scan(const IndexJoinOperator *join)
{
    const Pipeline *pipeline = join->base.pipeline;
    return pipeline->is_unit && join->base.prev == pipeline->seed && !join->carries &&
           has_value_index_shape(join->base.node) && operand_is_unbound(&join->operands[0]) &&
           operand_is_unbound(&join->operands[1]);
}

void index_join_serve_top(Pipeline *pipeline, Var key, TopK top)
{
    IndexJoinOperator *join = (IndexJoinOperator *)pipeline->seed->next;
    if (join->base.type == &INDEX_JOIN && join->by_value && join->base.node->op->o.var == key)
        value_scan_set_top(join->by_value, top);
}

Operator *index_join_operator(Pipeline *pipeline, LogicalOp *pattern, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    VarSet outputs = pipeline_outputs(pipeline, pattern->possible, needed);
    const Op *shorter = project_to_path(pipeline, pattern->op, outputs);
    Matcher *matcher =
        logical_take_matcher(exec, shorter ? logical_from_algebra(exec, shorter) : pattern);
    const Var *vars = NULL;
    size_t n_vars = matcher_variables(matcher, &vars);
    Operand *operands = ARENA_NEW(exec->arena, Operand, n_vars);
    for (size_t v = 0; v < n_vars; v++) {
        operands[v] = pipeline_operand(pipeline, vars[v]);
        if (operands[v].constant)
            matcher_substitute(matcher, v);
    }
    IndexJoinOperator *join =
        pipeline_add(pipeline, &INDEX_JOIN, sizeof(IndexJoinOperator), outputs);
    join->base.node = pattern;
    join->matcher = matcher;
    join->n_vars = n_vars;
    join->operands = operands;
    join->inputs = ARENA_NEW(exec->arena, const Id *, n_vars);
    join->positions = ARENA_NEW(exec->arena, size_t, n_vars);
    join->outputs = ARENA_NEW(exec->arena, Id *, n_vars);
    for (size_t v = 0; v < n_vars; v++) {
        join->positions[v] = varset_find(&outputs, vars[v]);
        if (join->positions[v] < outputs.count)
            join->base.carried[join->positions[v]] = NULL;
    }
    for (size_t i = 0; i < outputs.count; i++)
        join->carries |= join->base.carried[i] != NULL;
    if (pipeline->ignores_duplicates)
        ignore_duplicates(join);
    if (pattern->by_value && is_full_scan(join))
        join->by_value = value_scan_new(exec, pattern->by_value);
    return &join->base;
}
