#include "engine/exec/path_ends.h"

#include "engine/exec/constraint.h"
#include "engine/exec/estimate.h"
#include "engine/exec/operators.h"
#include "engine/exec/plan_leaf.h"

/* A bit for each input of the rest of the join. */
typedef uint64_t InputSet;

typedef struct {
    const Pipeline *pipeline;
    Execution *exec;
    const JoinRest *rest;
    VarSet readable; /* By the conjuncts. */
    VarSet needed;
    VarSet foreign; /* Those that are bound already, and the two ends. */
    InputSet moved;
    PathEnds *ends;

    /* For the current end. */
    VarSet end;
    GPtrArray *patterns;
    GArray *conjuncts;
} EndSearch;

/* Patterns that are connected to the end, and to each other by variables of their own. */
typedef struct {
    InputSet inputs;
    VarSet own;        /* Their variables but the end. */
    bool is_private;   /* Only they and the conjuncts within them read `own`. */
    bool is_selective; /* A constant or a conjunct restricts them. */
} Branch;

static bool has_input(InputSet set, size_t i)
{
    return set >> i & 1U;
}

static VarSet without_end(const EndSearch *search, VarSet vars)
{
    return varset_difference(search->exec->arena, vars, search->end);
}

static bool may_be_tested(const EndSearch *search, const LogicalOp *input)
{
    return logical_is_pattern(input) && logical_is_conjunctive(input) &&
           !logical_is_closure(input) &&
           !varset_intersects(without_end(search, input->mentioned), search->foreign);
}

/* The variables, other than the end, whose values the conjunct depends on. */
static VarSet vars_read(const EndSearch *search, const LogicalExpr *conjunct)
{
    return without_end(search,
                       varset_intersection(search->exec->arena, conjunct->vars, search->readable));
}

static bool is_within(const EndSearch *search, const LogicalExpr *conjunct, VarSet own)
{
    VarSet read = vars_read(search, conjunct);
    return !conjunct->is_volatile && varset_is_subset(read, own) &&
           (own.count ? read.count > 0 : varset_intersects(conjunct->vars, search->end));
}

static Branch find_branch(const EndSearch *search, size_t first)
{
    const JoinRest *rest = search->rest;
    Branch branch = {0};
    for (InputSet before = 1; before != branch.inputs;) {
        before = branch.inputs;
        for (size_t i = 1; i < rest->n_inputs; i++) {
            const LogicalOp *input = rest->inputs[i];
            if (has_input(branch.inputs, i) ||
                (i != first && !varset_intersects(input->mentioned, branch.own)) ||
                !may_be_tested(search, input))
                continue;
            branch.inputs |= (InputSet)1 << i;
            branch.own =
                varset_union(search->exec->arena, branch.own, without_end(search, input->possible));
            branch.is_selective |= input->op->s.term || input->op->o.term;
        }
    }
    branch.is_private = !varset_intersects(branch.own, search->needed);
    for (size_t i = 1; i < rest->n_inputs; i++)
        branch.is_private &= has_input(branch.inputs, i) ||
                             !varset_intersects(rest->inputs[i]->mentioned, branch.own);
    for (size_t c = 0; c < rest->n_conjuncts && branch.own.count; c++) {
        bool within = is_within(search, &rest->conjuncts[c], branch.own);
        branch.is_selective |= within;
        branch.is_private &= within || !varset_intersects(rest->conjuncts[c].vars, branch.own);
    }
    return branch;
}

/* A conjunct with an EXISTS is not copied, for nested copies would double the plan at each level.
 */
static void add_conjuncts(EndSearch *search, VarSet own, bool moves)
{
    for (size_t c = 0; c < search->rest->n_conjuncts; c++) {
        const LogicalExpr *conjunct = &search->rest->conjuncts[c];
        if (!is_within(search, conjunct, own) || (conjunct->subpatterns && !moves))
            continue;
        g_array_append_vals(search->conjuncts, conjunct, 1);
        if (moves)
            search->ends->conjuncts[search->ends->n_conjuncts++] = conjunct->expr;
    }
}

/* A branch moves into the test if it adds neither a column nor a duplicate that matters. Otherwise
 * it is copied, if it is likely to reject something. */
static void add_branch(EndSearch *search, const Branch *branch)
{
    bool moves = branch->is_private && (!branch->own.count || search->pipeline->ignores_duplicates);
    if (!moves && !branch->is_selective)
        return;
    for (size_t i = 1; i < search->rest->n_inputs; i++)
        if (has_input(branch->inputs, i))
            g_ptr_array_add(search->patterns, search->rest->inputs[i]);
    search->moved |= moves ? branch->inputs : 0;
    if (branch->own.count)
        add_conjuncts(search, branch->own, moves);
}

static LogicalOp *find_test(EndSearch *search, Var end)
{
    Execution *exec = search->exec;
    g_autoptr(GPtrArray) patterns = search->patterns = g_ptr_array_new();
    g_autoptr(GArray) conjuncts = search->conjuncts =
        g_array_new(FALSE, FALSE, sizeof(LogicalExpr));
    search->end = varset_with(exec->arena, NO_VARS, end);
    add_conjuncts(search, NO_VARS, true);
    InputSet seen = 0;
    for (size_t i = 1; i < search->rest->n_inputs; i++) {
        const LogicalOp *input = search->rest->inputs[i];
        if (has_input(seen, i) || !varset_has(&input->certain, end) ||
            !may_be_tested(search, input))
            continue;
        Branch branch = find_branch(search, i);
        seen |= branch.inputs;
        add_branch(search, &branch);
    }
    if (!patterns->len && !conjuncts->len)
        return NULL;
    return logical_filter(
        exec, logical_join(exec, (LogicalOp **)patterns->pdata, patterns->len),
        arena_copy(exec->arena, conjuncts->data, conjuncts->len * sizeof(LogicalExpr)),
        conjuncts->len);
}

const PathEnds *path_ends_find(const Pipeline *pipeline, const JoinRest *rest, VarSet visible,
                               VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    LogicalOp *path = rest->inputs[0];
    VarSet bound = pipeline_bound_vars(pipeline);
    bool searches_once = varset_intersects(bound, path->possible) &&
                         pipeline->last->estimate <= 1 && !pipeline->correlated.count;
    /* A search from the far end starts on the terms of the graph, and would miss computed ones. */
    if (searches_once || exec_options_compute_terms(&exec->options))
        return NULL;
    PathEnds *ends = ARENA_NEW(exec->arena, PathEnds, 1);
    ends->conjuncts = ARENA_NEW(exec->arena, const Expr *, 2 * rest->n_conjuncts);
    EndSearch search = {.pipeline = pipeline,
                        .exec = exec,
                        .rest = rest,
                        .readable =
                            varset_union(exec->arena, visible, pipeline->context->substituted),
                        .needed = needed,
                        .foreign = varset_union(exec->arena, bound, path->possible),
                        .moved = 1,
                        .ends = ends};
    const Var vars[] = {path->op->s.var, path->op->o.var};
    for (size_t i = 0; i < G_N_ELEMENTS(vars); i++)
        if (!varset_has(&bound, vars[i]))
            ends->tests[i] = find_test(&search, vars[i]);
    for (size_t i = 0; i < rest->n_inputs; i++)
        if (has_input(search.moved, i))
            ends->inputs[ends->n_inputs++] = rest->inputs[i];
    return ends->tests[0] || ends->tests[1] ? ends : NULL;
}

void path_ends_plan(Pipeline *pipeline, const PathEnds *ends, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    LogicalOp *path = ends->inputs[0];
    const Var vars[] = {path->op->s.var, path->op->o.var};
    const Path *steps[] = {path_identity(), path_identity()};
    ExistsEvaluator *tests[] = {NULL, NULL};
    double rows = plan_record_join(pipeline, path);
    for (size_t i = 0; i < G_N_ELEMENTS(vars) && !exec->failed; i++) {
        if (!ends->tests[i])
            continue;
        tests[i] = exists_new(exec, ends->tests[i], varset_with(exec->arena, NO_VARS, vars[i]),
                              pipeline->context->graph);
        steps[i] =
            path_step(exec->arena, AXIS_SELF, false, constraint_test(exec, vars[i], tests[i]));
        rows = estimate_clamp(rows * FILTER_SELECTIVITY);
    }
    Op *tested = arena_copy(exec->arena, path->op, sizeof(Op));
    tested->path = SEQUENCE(exec->arena, steps[0], path->op->path, steps[1]);
    tested->path_key = NULL;
    Operator *oper = index_join_operator(pipeline, logical_from_algebra(exec, tested), needed);
    oper->node = path;
    oper->estimate = rows;
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        if (tests[i])
            exists_explain_under(tests[i], oper);
}
