#include "engine/exec/theta_join.h"

#include "engine/exec/estimate.h"
#include "engine/exec/plan.h"
#include "engine/exec/plan_leaf.h"

#include <math.h>

/* Nested loops must make this many times the rows of either side. It is low because the estimates
 * are averages: one large group among many of a single row is enough to make a join quadratic. */
#define GAIN_MIN 1.1

/* A build side that has a condition already takes no input that multiplies its rows by more. */
#define GROWTH_MAX 8.0

typedef struct {
    const Pipeline *pipeline;
    Execution *exec;
    const JoinRest *rest;
    size_t n_inputs; /* Those of `rest` that are considered. */
    VarSet bound;    /* By the pipeline. */
    VarSet vars;     /* Those, and the inputs' variables. */
} ThetaSearch;

/* Estimates. */

/* The estimated rows at some step of a join, and the NDV of each variable of the search, which is 0
 * while it is unbound. */
typedef struct {
    double rows;
    double *ndv;
} Cardinality;

static double *ndv_of(const ThetaSearch *search, const Cardinality *cardinality, Var var)
{
    return &cardinality->ndv[varset_find(&search->vars, var)];
}

static Cardinality copy_cardinality(const ThetaSearch *search, Cardinality cardinality)
{
    size_t bytes = search->vars.count * sizeof(double);
    execution_charge(search->exec, bytes);
    return (Cardinality){cardinality.rows, arena_copy(search->exec->arena, cardinality.ndv, bytes)};
}

/* The rows that the pipeline has in all its runs, of which an EXISTS makes one for each key. */
static Cardinality current_cardinality(const ThetaSearch *search)
{
    const Execution *exec = search->exec;
    Cardinality now = {MAX(search->pipeline->last->estimate, 1.0),
                       ARENA_NEW(exec->arena, double, search->vars.count)};
    for (size_t v = 0; v < search->bound.count; v++) {
        Var var = search->bound.vars[v];
        double ndv = var < exec->query->variables->len ? MAX(exec->ndv[var], 1.0) : 1;
        *ndv_of(search, &now, var) = ndv;
        if (varset_has(&search->pipeline->correlated, var))
            now.rows = estimate_clamp(now.rows * ndv);
    }
    return now;
}

static const Estimate *estimate_of(const ThetaSearch *search, LogicalOp *input)
{
    return estimate_node(search->exec, input, search->pipeline->context->graph);
}

static void join_input(const ThetaSearch *search, Cardinality *cardinality, LogicalOp *input)
{
    const Estimate *estimate = estimate_of(search, input);
    double rows = cardinality->rows * estimate->rows;
    for (size_t v = 0; v < input->possible.count; v++) {
        double *ndv = ndv_of(search, cardinality, input->possible.vars[v]);
        rows /= *ndv > 0 ? MAX(*ndv, estimate->ndv[v]) : 1;
        *ndv = *ndv > 0 ? MIN(*ndv, estimate->ndv[v]) : estimate->ndv[v];
    }
    cardinality->rows = estimate_clamp(rows);
}

/* If a conjunct `?a = ?b` lets the input be looked up by ?b, gives ?b the NDV of ?a. */
static void apply_lookup(const ThetaSearch *search, Cardinality *cardinality,
                         const LogicalOp *input)
{
    for (size_t c = 0; c < search->rest->n_conjuncts; c++) {
        const LogicalExpr *conjunct = &search->rest->conjuncts[c];
        Equation equality;
        if (conjunct->vars.count != 2 || !varset_is_subset(conjunct->vars, search->vars) ||
            !conjunct_as_equality(search->exec, conjunct, &equality) || !equality.is_var_pair)
            continue;
        for (size_t known = 0; known < 2; known++) {
            Var sought = conjunct->vars.vars[!known];
            double ndv = *ndv_of(search, cardinality, conjunct->vars.vars[known]);
            if (ndv > 0 && *ndv_of(search, cardinality, sought) == 0 &&
                varset_has(&input->certain, sought) &&
                !varset_intersects(search->pipeline->last->vars, input->possible)) {
                *ndv_of(search, cardinality, sought) = ndv;
                return;
            }
        }
    }
}

/* The most rows that any step makes if the inputs are joined one by one. */
static double nested_loop_rows(const ThetaSearch *search, Cardinality start,
                               LogicalOp *const *inputs, size_t count)
{
    Cardinality cardinality = copy_cardinality(search, start);
    double most = 0;
    apply_lookup(search, &cardinality, inputs[0]);
    for (size_t i = 0; i < count; i++) {
        join_input(search, &cardinality, inputs[i]);
        most = MAX(most, cardinality.rows);
    }
    return most;
}

/* The distinct combinations of values that the rows have for the inputs' variables. */
static double count_keys(const ThetaSearch *search, Cardinality start, LogicalOp *const *inputs,
                         size_t count)
{
    double n_keys = 1;
    for (size_t v = 0; v < search->vars.count; v++) {
        bool is_key = false;
        for (size_t i = 0; i < count && start.ndv[v] > 0; i++)
            is_key |= varset_has(&inputs[i]->possible, search->vars.vars[v]);
        n_keys = MIN(n_keys * (is_key ? start.ndv[v] : 1), start.rows);
    }
    return n_keys;
}

/* The rows of the inputs as a build side, which runs once for each key. */
static double build_rows(const ThetaSearch *search, Cardinality start, LogicalOp *const *inputs,
                         size_t count)
{
    Cardinality cardinality = copy_cardinality(search, start);
    cardinality.rows = count_keys(search, start, inputs, count);
    for (size_t i = 0; i < count; i++)
        join_input(search, &cardinality, inputs[i]);
    return cardinality.rows;
}

/* Whether it saves work, and would not save more if some of its inputs were joined first. */
static bool pays(const ThetaSearch *search, const ThetaJoin *join)
{
    Cardinality now = current_cardinality(search);
    double built = build_rows(search, now, join->inputs, join->n_inputs);
    if (nested_loop_rows(search, now, join->inputs, join->n_inputs) <
        GAIN_MIN * MAX(built, now.rows))
        return false;
    double cost = now.rows + built;
    double most_rows = 0;
    for (size_t i = 1; i < join->n_inputs; i++) {
        join_input(search, &now, join->inputs[i - 1]);
        most_rows = MAX(most_rows, now.rows);
        if (most_rows + build_rows(search, now, join->inputs + i, join->n_inputs - i) <= cost)
            return false;
    }
    return true;
}

/* Choosing the inputs. */

static bool is_member(const ThetaJoin *join, const LogicalOp *input)
{
    for (size_t i = 0; i < join->n_inputs; i++)
        if (join->inputs[i] == input)
            return true;
    return false;
}

/* The conjuncts' variables that the join's inputs have, and that no other input can change. */
static VarSet build_vars(const ThetaSearch *search, const ThetaJoin *join)
{
    Arena *arena = search->exec->arena;
    VarSet possible = NO_VARS;
    VarSet certain = search->rest->fixed;
    for (size_t i = 0; i < join->n_inputs; i++) {
        possible = varset_union(arena, possible, join->inputs[i]->possible);
        certain = varset_union(arena, certain, join->inputs[i]->certain);
    }
    VarSet open = varset_difference(arena, possible, certain);
    for (size_t i = 0; i < search->rest->n_inputs && open.count; i++) {
        const LogicalOp *input = search->rest->inputs[i];
        if (!is_member(join, input))
            possible = varset_difference(arena, possible,
                                         varset_intersection(arena, open, input->possible));
    }
    return possible;
}

static size_t count_comparisons(const JoinCondition *condition)
{
    size_t count = 0;
    for (size_t i = 0; i < condition->n_disjuncts; i++)
        count += condition->disjuncts[i].count;
    return count;
}

static bool may_be_built(const ThetaSearch *search, const LogicalOp *input)
{
    return !input->is_volatile && !input->needs_endpoint &&
           logical_substitutes_as_join(input, search->pipeline->context->substituted);
}

static bool is_connected(const ThetaSearch *search, const LogicalOp *input)
{
    return varset_intersects(search->bound, input->possible);
}

/* The input `first` and the later ones that new variables connect to it, up to the last that adds
 * to the condition or to the key. */
static ThetaJoin gather_inputs(const ThetaSearch *search, size_t first)
{
    Execution *exec = search->exec;
    const JoinRest *rest = search->rest;
    Cardinality cardinality = current_cardinality(search);
    ThetaJoin best = {0};
    ThetaJoin join = {0};
    VarSet new_vars = NO_VARS;
    for (size_t i = first; i < search->n_inputs; i++) {
        LogicalOp *input = rest->inputs[i];
        if (i > first && !varset_intersects(new_vars, input->possible))
            continue;
        double rows = cardinality.rows;
        join_input(search, &cardinality, input);
        if (!may_be_built(search, input) || (best.n_inputs && cardinality.rows > GROWTH_MAX * rows))
            break;
        new_vars = varset_union(exec->arena, new_vars,
                                varset_difference(exec->arena, input->possible, search->bound));
        join.inputs[join.n_inputs++] = input;
        join.condition = join_condition_find(exec, rest->conjuncts, rest->n_conjuncts,
                                             (JoinSides){rest->fixed, build_vars(search, &join)});
        bool adds_key =
            best.n_inputs && best.n_inputs + 1 == join.n_inputs && is_connected(search, input);
        if (count_comparisons(&join.condition) + adds_key > count_comparisons(&best.condition))
            best = join;
    }
    return best;
}

/* Whether a hash join on one equality does the same. */
static bool is_plain_equijoin(const ThetaSearch *search, const ThetaJoin *join)
{
    const Expr *source = join->condition.source->expr;
    return join->n_inputs == 1 && join->inputs[0] == search->rest->inputs[0] &&
           !is_connected(search, join->inputs[0]) && count_comparisons(&join->condition) == 1 &&
           (expr_is_call(source, FN_EQUAL) || expr_is_call(source, FN_SAME_TERM));
}

static bool has_join_conjunct(const JoinRest *rest)
{
    for (size_t c = 0; c < rest->n_conjuncts; c++)
        if (!rest->conjuncts[c].subpatterns &&
            varset_intersects(rest->conjuncts[c].vars, rest->fixed))
            return true;
    return false;
}

static bool multiplies_rows(const Pipeline *pipeline, LogicalOp *input)
{
    return plan_estimate(pipeline, input) >= GAIN_MIN * pipeline->last->estimate;
}

bool theta_join_may_follow(const Pipeline *pipeline, const JoinRest *rest)
{
    Execution *exec = pipeline->context->exec;
    if (!has_join_conjunct(rest) || multiplies_rows(pipeline, rest->inputs[0]))
        return false;
    JoinSides sides = {.probe = varset_union(exec->arena, rest->fixed, rest->inputs[0]->possible)};
    for (size_t i = 1; i < MIN(rest->n_inputs, THETA_INPUTS_MAX); i++)
        sides.build = varset_union(exec->arena, sides.build, rest->inputs[i]->possible);
    return join_condition_find(exec, rest->conjuncts, rest->n_conjuncts, sides).is_selective;
}

/* A cross product with no condition gives way to a later input that has one. */
const ThetaJoin *theta_join_find(const Pipeline *pipeline, const JoinRest *rest)
{
    Execution *exec = pipeline->context->exec;
    if (!has_join_conjunct(rest) || !multiplies_rows(pipeline, rest->inputs[0]))
        return NULL;
    ThetaSearch search = {.pipeline = pipeline,
                          .exec = exec,
                          .rest = rest,
                          .n_inputs = MIN(rest->n_inputs, THETA_INPUTS_MAX),
                          .bound = pipeline_bound_vars(pipeline)};
    search.vars = search.bound;
    for (size_t i = 0; i < search.n_inputs; i++)
        search.vars = varset_union(exec->arena, search.vars, rest->inputs[i]->possible);
    size_t n_starts = is_connected(&search, rest->inputs[0]) ? 1 : search.n_inputs;
    for (size_t first = 0; first < n_starts && execution_poll(exec); first++) {
        ThetaJoin join = gather_inputs(&search, first);
        if (join.n_inputs)
            return !is_plain_equijoin(&search, &join) && pays(&search, &join)
                       ? arena_copy(exec->arena, &join, sizeof join)
                       : NULL;
    }
    return NULL;
}

/* The build side has a context of its own, in which the substituted variables are keys like the
 * others. So its rows stay valid from one run of an EXISTS to the next. */
void theta_join_plan(Pipeline *pipeline, const ThetaJoin *join, LogicalOp *node, VarSet visible,
                     VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    VarSet keys = varset_intersection(exec->arena, pipeline_bound_vars(pipeline), node->possible);
    VarSet read = varset_union(exec->arena, needed, join->condition.source->vars);
    Var tag = exec->next_var++;
    EvalContext *context = ARENA_NEW(exec->arena, EvalContext, 1);
    *context =
        (EvalContext){.exec = exec, .graph = pipeline->context->graph, .first_batch = FIRST_BATCH};
    Pipeline *build = pipeline_new_seeded(context, NULL, varset_with(exec->arena, keys, tag), NULL);
    build->ignores_duplicates = pipeline->ignores_duplicates;
    for (size_t k = 0; k < keys.count; k++)
        build->seed->estimate = MIN(build->seed->estimate * MAX(exec->ndv[keys.vars[k]], 1.0),
                                    MAX(pipeline->last->estimate, 1.0));
    double rows = plan_estimate(pipeline, node);
    VarSet given =
        varset_with(exec->arena, varset_intersection(exec->arena, read, node->possible), tag);
    plan_join_onto(build, node, given);
    pipeline_narrow(build, given);
    if (exec->failed)
        return;
    rows = fmin(rows, fmax(pipeline->last->estimate, build->last->estimate));
    theta_join_operator(pipeline, build, &join->condition, visible, needed)->estimate = rows;
}
