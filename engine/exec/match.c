/* The index nested-loop join. */
#include "engine/algebra/view.h"
#include "engine/exec/stages.h"

typedef struct {
    Stage stage;
    Matcher *matcher;
    size_t n_vars; /* The arrays have an entry for each of the matcher's variables. */
    Operand *operands;
    const Id **inputs;
    size_t *positions; /* Among the stage's variables, or past them. */
    Id **outputs;
    bool carries; /* Some column comes from the input. */
} Match;

static Match *prepare(Stage *stage, size_t n_rows)
{
    Match *match = (Match *)stage;
    for (size_t v = 0; v < match->n_vars; v++)
        if (!operand_is_unbound(&match->operands[v]))
            match->inputs[v] = operand_read(&match->operands[v], n_rows);
    matcher_set_graph(match->matcher, stage->frame->graph);
    return match;
}

static void match_feed(Stage *stage)
{
    const Match *match = prepare(stage, stage->n_input);
    matcher_open(match->matcher, match->inputs, stage->n_input);
}

static bool match_fan_out(Stage *stage, size_t n_rows, uint32_t *counts)
{
    const Match *match = prepare(stage, n_rows);
    return matcher_fan_out(match->matcher, match->inputs, n_rows, counts);
}

static size_t match_next(Stage *stage)
{
    Match *match = (Match *)stage;
    uint32_t *rows = stage_reserve(stage, stage->limit);
    for (size_t v = 0; v < match->n_vars; v++)
        if (match->positions[v] < stage->vars.count)
            match->outputs[v] = stage_write(stage, match->positions[v]);
    size_t n_rows =
        matcher_next(match->matcher, match->carries ? rows : NULL, match->outputs, stage->limit);
    stage_gather(stage, rows, n_rows);
    return n_rows;
}

static void match_reset(Stage *stage)
{
    matcher_forget(((Match *)stage)->matcher);
}

static const StageType MATCH = {"match", .reset = match_reset, .feed = match_feed,
                                .next = match_next, .fan_out = match_fan_out};

static bool is_free(const Pipeline *pipeline, VarOrTerm slot)
{
    return !slot.term && !vars_has(pipeline_bound_vars(pipeline), slot.var);
}

static bool is_bound(const Pipeline *pipeline, VarOrTerm slot)
{
    return !slot.term && !is_free(pipeline, slot);
}

/* Where repeats do not matter, inferred triples with a variable that nothing reads are the pairs of
 * a path between their other two places. That is one search, where a deep hierarchy can make the
 * triples quadratic in number. NULL if the pattern is not of this kind, or is better looked up.
 *
 *     SELECT DISTINCT ?p { ?s ?p ?o }  =>  SELECT DISTINCT ?p { ?s edge / sp* ?p } */
static const Op *without_idle_place(const Pipeline *pipeline, const Op *op, Vars outputs)
{
    if (!pipeline->ignores_repeats || op->kind != OP_TRIPLE || !op->view || op->p.term ||
        var_or_term_equal(op->s, op->p) || var_or_term_equal(op->p, op->o) ||
        var_or_term_equal(op->s, op->o))
        return NULL;
    Arena *arena = pipeline->frame->exec->arena;
    const struct {
        Axis axis;
        VarOrTerm from, over, to;
    } steps[] = {{AXIS_NEXT, op->s, op->p, op->o},
                 {AXIS_EDGE, op->s, op->o, op->p},
                 {AXIS_NODE, op->p, op->s, op->o}};
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++)
        if (is_free(pipeline, steps[i].over) && !vars_has(outputs, steps[i].over.var) &&
            (steps[i].axis == AXIS_NEXT || !is_bound(pipeline, steps[i].from) ||
             !is_bound(pipeline, steps[i].to)))
            return op_path(arena, steps[i].from, view_any_step(arena, op->view, steps[i].axis),
                           steps[i].to);
    return NULL;
}

static void ignore_repeats(Match *match)
{
    bool *wanted = ARENA_NEW(match->stage.exec->arena, bool, match->n_vars);
    for (size_t v = 0; v < match->n_vars; v++)
        wanted[v] = match->positions[v] < match->stage.vars.count;
    matcher_ignore_repeats(match->matcher, wanted, match->carries);
}

Stage *match_stage(Pipeline *pipeline, Node *pattern, Vars needed)
{
    Execution *exec = pipeline->frame->exec;
    Vars outputs = pipeline_outputs(pipeline, pattern->possible, needed);
    const Op *shorter = without_idle_place(pipeline, pattern->op, outputs);
    Matcher *matcher = node_take_matcher(exec, shorter ? node_from_op(exec, shorter) : pattern);
    const Var *vars = NULL;
    size_t n_vars = matcher_variables(matcher, &vars);
    Operand *operands = ARENA_NEW(exec->arena, Operand, n_vars);
    for (size_t v = 0; v < n_vars; v++) {
        operands[v] = pipeline_operand(pipeline, vars[v]);
        if (operands[v].constant)
            matcher_substitute(matcher, v);
    }
    Match *match = pipeline_add(pipeline, &MATCH, sizeof(Match), outputs);
    match->stage.node = pattern;
    match->matcher = matcher;
    match->n_vars = n_vars;
    match->operands = operands;
    match->inputs = ARENA_NEW(exec->arena, const Id *, n_vars);
    match->positions = ARENA_NEW(exec->arena, size_t, n_vars);
    match->outputs = ARENA_NEW(exec->arena, Id *, n_vars);
    for (size_t v = 0; v < n_vars; v++) {
        match->positions[v] = vars_find(outputs, vars[v]);
        if (match->positions[v] < outputs.count)
            match->stage.carried[match->positions[v]] = NULL;
    }
    for (size_t i = 0; i < outputs.count; i++)
        match->carries |= match->stage.carried[i] != NULL;
    if (pipeline->ignores_repeats)
        ignore_repeats(match);
    return &match->stage;
}
