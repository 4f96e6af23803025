/* Adaptive semi-join of a path's terms with a constraint's pattern. It starts by passing the
 * terms into the pattern. Once that has cost as much as evaluating the whole pattern is
 * estimated to, it materialises all the terms that pass. As in the ski rental problem, the total
 * is about twice the cheaper choice at most, if the estimate is right.
 *
 * Example: for `?x :age ?a FILTER(?a > 60)`, a step that reaches 2 terms makes 2 lookups; one
 * that reaches more terms than there are :age triples scans those once. */
#include "engine/exec/constraint.h"

#include "engine/base/idset.h"
#include "engine/exec/bound_expr.h"
#include "engine/exec/optimise.h"
#include "engine/exec/plan.h"

typedef struct Constraint {
    const Test *test;
    ExistsEvaluator *exists; /* If not NULL, it decides the test, and the rest is unused. */
    EvalContext context;
    Pipeline *full_plan; /* Yields all the pattern's solutions. */
    BoundExpr **totals;  /* The arguments of the path aggregates; NULL where one has none. */
    Pipeline *semi_join; /* For given terms. NULL unless all solutions bind the variable. */
    double full_cost;

    /* The cache, for the context's graph. */
    IdSet passed;
    bool is_complete;
    double spent;

    struct Constraint *next;
} Constraint;

typedef struct {
    Execution *exec;
    Constraint *first;
} Constraints;

static void plan_full(Constraint *constraint, LogicalOp *pattern, VarSet needed)
{
    Execution *exec = constraint->context.exec;
    const PathAggregates *aggregates = constraint->test->aggregates;
    size_t n_totals = aggregates ? aggregates->n_totals : 0;
    LogicalExpr *arguments = ARENA_NEW(exec->arena, LogicalExpr, n_totals);
    for (size_t i = 0; i < n_totals; i++) {
        arguments[i] = logical_expr_new(exec, aggregates->totals[i].expr);
        needed = varset_union(exec->arena, needed, arguments[i].vars);
    }
    constraint->full_plan = pipeline_new(&constraint->context, NULL);
    constraint->full_plan->ignores_duplicates = !exec->options.unoptimised;
    plan_join_onto(constraint->full_plan, pattern, needed);
    constraint->totals = ARENA_NEW(exec->arena, BoundExpr *, n_totals);
    for (size_t i = 0; i < n_totals; i++)
        if (arguments[i].expr)
            constraint->totals[i] =
                bound_expr_new(constraint->full_plan, &arguments[i], pattern->possible);
    for (const Operator *oper = constraint->full_plan->seed; oper; oper = oper->next)
        constraint->full_cost += oper->estimate;
}

static void clear_set(void *set)
{
    idset_clear(set);
}

static Constraint *constraint_new(Execution *exec, const Test *test, const Graph *graph)
{
    Constraint *constraint = ARENA_NEW(exec->arena, Constraint, 1);
    constraint->test = test;
    constraint->context = (EvalContext){.exec = exec, .graph = graph, .first_batch = FIRST_BATCH};
    constraint->passed.list.budget = exec->budget;
    arena_defer(exec->arena, &constraint->passed, clear_set);
    LogicalOp *pattern = optimise(exec, logical_from_algebra(exec, test->pattern));
    VarSet var = varset_of(exec->arena, &test->var, 1);
    plan_full(constraint, pattern, var);
    if (varset_is_subset(var, pattern->certain) && !pattern->is_volatile &&
        !exec->options.unoptimised) {
        constraint->semi_join = pipeline_new_seeded(&constraint->context, NULL, var, NULL);
        constraint->semi_join->ignores_duplicates = true;
        plan_join_onto(constraint->semi_join, pattern, var);
    }
    return constraint;
}

static Constraint *find_constraint(Constraints *all, const Test *test, const Graph *graph)
{
    Constraint *constraint = all->first;
    while (constraint && constraint->test != test)
        constraint = constraint->next;
    if (!constraint) {
        constraint = constraint_new(all->exec, test, graph);
        constraint->next = all->first;
        all->first = constraint;
    }
    if (constraint->context.graph != graph) {
        constraint->context.graph = graph;
        constraint->is_complete = false;
        constraint->spent = 0;
        idset_reset(&constraint->passed);
    }
    return constraint;
}

static void collect_passing(Constraint *constraint, Pipeline *pipeline, size_t n_seeded)
{
    ColumnRef ref = pipeline_operand(pipeline, constraint->test->var).ref;
    pipeline_start(pipeline, n_seeded);
    for (size_t n_rows; (n_rows = pipeline_next(pipeline));)
        for (size_t row = 0; row < n_rows; row++)
            if ((*ref)[row] != NO_ID)
                idset_add(&constraint->passed, (*ref)[row]);
}

static size_t keep_existing(const Constraint *constraint, Id *terms, size_t count)
{
    g_autofree uint32_t *kept = g_new(uint32_t, MIN(count, BATCH_MAX));
    size_t n_kept = 0;
    for (size_t first = 0; first < count; first += BATCH_MAX) {
        const Id *batch = terms + first;
        size_t n_passed = exists_filter(constraint->exists, constraint->context.graph, &batch,
                                        MIN(count - first, BATCH_MAX), true, kept);
        for (size_t i = 0; i < n_passed; i++)
            terms[n_kept++] = batch[kept[i]];
    }
    return n_kept;
}

static size_t keep_matching(void *data, const Test *test, const Graph *graph, Id *terms,
                            size_t count)
{
    Constraint *constraint = find_constraint(data, test, graph);
    if (constraint->exists)
        return keep_existing(constraint, terms, count);
    const Execution *exec = constraint->context.exec;
    for (size_t first = 0; first < count && !constraint->is_complete; first += BATCH_MAX) {
        uint64_t work = exec->work;
        constraint->is_complete =
            !constraint->semi_join ||
            constraint->spent + (double)(count - first) > constraint->full_cost;
        if (constraint->is_complete) {
            collect_passing(constraint, constraint->full_plan, 1);
        } else {
            constraint->semi_join->seed->columns[0] = terms + first;
            collect_passing(constraint, constraint->semi_join, MIN(count - first, BATCH_MAX));
        }
        constraint->spent += (double)(exec->work - work);
    }
    size_t n_kept = 0;
    for (size_t i = 0; i < count; i++)
        if (idset_has(&constraint->passed, terms[i]))
            terms[n_kept++] = terms[i];
    return n_kept;
}

static void list_solutions(void *data, const Test *test, const Graph *graph, IdVec *rows)
{
    Constraint *constraint = find_constraint(data, test, graph);
    ColumnRef ref = pipeline_operand(constraint->full_plan, test->var).ref;
    size_t n_totals = test->aggregates->n_totals;
    g_autofree const Id **values = g_new(const Id *, n_totals);
    pipeline_start(constraint->full_plan, 1);
    for (size_t n_rows; (n_rows = pipeline_next(constraint->full_plan));) {
        for (size_t i = 0; i < n_totals; i++)
            values[i] = constraint->totals[i] ? bound_expr_values(constraint->totals[i], n_rows)
                                              : UNBOUND_COLUMN;
        for (size_t row = 0; row < n_rows; row++) {
            if ((*ref)[row] == NO_ID)
                continue;
            idvec_push(rows, (*ref)[row]);
            for (size_t i = 0; i < n_totals; i++)
                idvec_push(rows, values[i][row]);
        }
    }
}

void constraints_install(Execution *exec)
{
    exec->matching.keep_matching = keep_matching;
    exec->matching.list_solutions = list_solutions;
    exec->matching.data = arena_copy(exec->arena, &(Constraints){exec}, sizeof(Constraints));
}

const Test *constraint_test(Execution *exec, Var var, ExistsEvaluator *exists)
{
    Constraints *all = exec->matching.data;
    Test *test = ARENA_NEW(exec->arena, Test, 1);
    *test =
        (Test){.kind = TEST_PATTERN, .var = var, .pattern = op_new(exec->arena, OP_JOIN, NULL, 0)};
    Constraint *constraint = ARENA_NEW(exec->arena, Constraint, 1);
    *constraint = (Constraint){.test = test, .exists = exists, .next = all->first};
    all->first = constraint;
    return test;
}
