/* A constraint starts by joining the terms that it is asked about with its pattern. Once that has
 * cost as much as listing all the terms that pass is expected to, it lists them. */
#include "engine/exec/constraint.h"

#include "engine/base/idset.h"
#include "engine/exec/formula.h"
#include "engine/exec/optimise.h"
#include "engine/exec/plan.h"

typedef struct Constraint {
    const Test *test;
    Frame frame;
    Pipeline *whole;  /* Gives the pattern's solutions. */
    Formula **totals; /* On those, for a tally; NULL where a total has no expression. */
    Pipeline *joined; /* Gives those for some terms. NULL unless all solutions bind the variable. */
    double whole_cost;

    /* On the frame's graph. */
    IdSet passed;
    bool is_complete;
    double spent;

    struct Constraint *next;
} Constraint;

typedef struct {
    Execution *exec;
    Constraint *first;
} Constraints;

static void plan_whole(Constraint *constraint, Node *pattern, Vars needed)
{
    Execution *exec = constraint->frame.exec;
    const PathAggregates *tally = constraint->test->aggregates;
    size_t n_totals = tally ? tally->n_totals : 0;
    Clause *clauses = ARENA_NEW(exec->arena, Clause, n_totals);
    for (size_t i = 0; i < n_totals; i++) {
        clauses[i] = clause_new(exec, tally->totals[i].expr);
        needed = vars_union(exec->arena, needed, clauses[i].vars);
    }
    constraint->whole = pipeline_new(&constraint->frame, NULL);
    constraint->whole->ignores_repeats = !exec->options.unoptimised;
    plan_join_onto(constraint->whole, pattern, needed);
    constraint->totals = ARENA_NEW(exec->arena, Formula *, n_totals);
    for (size_t i = 0; i < n_totals; i++)
        if (clauses[i].expr)
            constraint->totals[i] = formula_new(constraint->whole, &clauses[i], pattern->possible);
    for (const Stage *stage = constraint->whole->seed; stage; stage = stage->following)
        constraint->whole_cost += stage->estimate;
}

static void clear_set(void *set)
{
    idset_clear(set);
}

static Constraint *constraint_new(Execution *exec, const Test *test, const Graph *graph)
{
    Constraint *constraint = ARENA_NEW(exec->arena, Constraint, 1);
    constraint->test = test;
    constraint->frame = (Frame){.exec = exec, .graph = graph, .first_batch = FIRST_BATCH};
    constraint->passed.list.budget = exec->budget;
    arena_defer(exec->arena, &constraint->passed, clear_set);
    Node *pattern = optimise(exec, node_from_op(exec, test->pattern));
    Vars var = vars_of(exec->arena, &test->var, 1);
    plan_whole(constraint, pattern, var);
    if (vars_within(var, pattern->certain) && !pattern->is_volatile && !exec->options.unoptimised) {
        constraint->joined = pipeline_new_seeded(&constraint->frame, NULL, var, NULL);
        constraint->joined->ignores_repeats = true;
        plan_join_onto(constraint->joined, pattern, var);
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
    if (constraint->frame.graph != graph) {
        constraint->frame.graph = graph;
        constraint->is_complete = false;
        constraint->spent = 0;
        idset_reset(&constraint->passed);
    }
    return constraint;
}

static void note_passing(Constraint *constraint, Pipeline *pipeline, size_t n_seeded)
{
    Port port = pipeline_operand(pipeline, constraint->test->var).port;
    pipeline_start(pipeline, n_seeded);
    for (size_t n_rows; (n_rows = pipeline_next(pipeline));)
        for (size_t row = 0; row < n_rows; row++)
            if ((*port)[row] != NO_ID)
                idset_add(&constraint->passed, (*port)[row]);
}

static size_t keep_matching(void *data, const Test *test, const Graph *graph, Id *terms,
                            size_t count)
{
    Constraint *constraint = find_constraint(data, test, graph);
    const Execution *exec = constraint->frame.exec;
    for (size_t first = 0; first < count && !constraint->is_complete; first += BATCH_MAX) {
        uint64_t work = exec->work;
        constraint->is_complete =
            !constraint->joined ||
            constraint->spent + (double)(count - first) > constraint->whole_cost;
        if (constraint->is_complete) {
            note_passing(constraint, constraint->whole, 1);
        } else {
            constraint->joined->seed->columns[0] = terms + first;
            note_passing(constraint, constraint->joined, MIN(count - first, BATCH_MAX));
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
    Port port = pipeline_operand(constraint->whole, test->var).port;
    size_t n_totals = test->aggregates->n_totals;
    g_autofree const Id **values = g_new(const Id *, n_totals);
    pipeline_start(constraint->whole, 1);
    for (size_t n_rows; (n_rows = pipeline_next(constraint->whole));) {
        for (size_t i = 0; i < n_totals; i++)
            values[i] = constraint->totals[i] ? formula_values(constraint->totals[i], n_rows)
                                              : UNBOUND_COLUMN;
        for (size_t row = 0; row < n_rows; row++) {
            if ((*port)[row] == NO_ID)
                continue;
            idvec_push(rows, (*port)[row]);
            for (size_t i = 0; i < n_totals; i++)
                idvec_push(rows, values[i][row]);
        }
    }
}

void constraints_serve(Execution *exec)
{
    exec->matching.keep_matching = keep_matching;
    exec->matching.list_solutions = list_solutions;
    exec->matching.data = arena_copy(exec->arena, &(Constraints){exec}, sizeof(Constraints));
}
