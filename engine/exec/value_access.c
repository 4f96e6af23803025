#include "engine/exec/value_access.h"

#include <math.h>

enum {
    MAX_RANGES = 8, /* Of one pattern. Further conjuncts only filter. */
    SAMPLES = 64,
    MIN_SAMPLED_PAIRS = 16 * SAMPLES
};

/* A scan in value order may stop early, but is a full scan until its index is built. */
#define TOP_K_FACTOR 0.25

bool has_value_index_shape(const LogicalOp *node)
{
    const Op *op = node->op;
    return node->kind == OP_TRIPLE && !op->s.term && op->p.term && !op->o.term &&
           op->s.var != op->o.var;
}

/* The node with `change` added to the access of the first pattern whose object is `var`. It looks
 * through filters, extensions and joins, which keep that value. */
static LogicalOp *mark(Execution *exec, LogicalOp *node, Var var, const ValueAccess *change)
{
    if (has_value_index_shape(node) && node->op->o.var == var) {
        ValueAccess access = node->by_value ? *node->by_value : (ValueAccess){0};
        access.leads_sort |= change->leads_sort;
        if (change->n_ranges && access.n_ranges < MAX_RANGES) {
            ValueRange *ranges = ARENA_NEW(exec->arena, ValueRange, access.n_ranges + 1);
            for (size_t i = 0; i <= access.n_ranges; i++)
                ranges[i] = i < access.n_ranges ? access.ranges[i] : *change->ranges;
            access.ranges = ranges;
            access.n_ranges++;
        }
        LogicalOp *marked = arena_copy(exec->arena, node, sizeof *node);
        node->matcher = NULL;
        marked->estimate = NULL;
        marked->by_value = arena_copy(exec->arena, &access, sizeof access);
        return marked;
    }
    if ((node->kind != OP_JOIN && node->kind != OP_FILTER && node->kind != OP_EXTEND) ||
        !varset_has(&node->certain, var) || !execution_work(exec, node->n_inputs))
        return node;
    for (size_t i = 0; i < node->n_inputs; i++) {
        LogicalOp *input = mark(exec, node->inputs[i], var, change);
        if (input == node->inputs[i])
            continue;
        LogicalOp *copy = arena_copy(exec->arena, node, sizeof *node);
        copy->inputs = arena_copy(exec->arena, node->inputs, node->n_inputs * sizeof(LogicalOp *));
        copy->inputs[i] = input;
        copy->estimate = NULL;
        execution_charge(exec, sizeof *node + node->n_inputs * sizeof(LogicalOp *));
        return copy;
    }
    return node;
}

LogicalOp *mark_value_accesses(const Optimiser *optimiser, LogicalOp *node)
{
    Execution *exec = optimiser->exec;
    if (node->kind == OP_ORDER && node->top && node->n_exprs &&
        node->exprs->expr->kind == EXPR_VARIABLE) {
        LogicalOp model = *node;
        LogicalOp *input =
            mark(exec, node->inputs[0], node->exprs->expr->var, &(ValueAccess){.leads_sort = true});
        model.inputs = arena_copy(exec->arena, &input, sizeof(LogicalOp *));
        return logical_new(exec, &model);
    }
    for (size_t i = 0, n_marked = 0; node->kind == OP_FILTER && i < node->n_exprs; i++) {
        const LogicalExpr *conjunct = &node->exprs[i];
        ValueRange range;
        if (conjunct->vars.count == 1 && !conjunct->subpatterns && !conjunct->is_volatile &&
            n_marked++ < 4 * MAX_RANGES &&
            value_range_of(execution_evaluator(exec), conjunct->expr, &range))
            node = mark(exec, node, conjunct->vars.vars[0], &(ValueAccess){1, &range});
    }
    return node;
}

static bool may_pass(Execution *exec, const ValueAccess *access, Id object)
{
    for (size_t i = 0; i < access->n_ranges; i++)
        if (value_range_locate(execution_evaluator(exec), &access->ranges[i], object))
            return false;
    return true;
}

/* The objects of the step's largest predicate. */
static Ids largest_run(const Step *step)
{
    Ids largest = {0};
    for (const IndexAccess *access = step->accesses; access < step->accesses + step->n_accesses;
         access++)
        for (size_t i = 0; i < access->n_predicates; i++) {
            Range range = index_range(&access->layer->pso, access->predicates[i]);
            if (range.end - range.begin > largest.count)
                largest = (Ids){access->layer->pso.third + range.begin, range.end - range.begin};
        }
    return largest;
}

double value_access_selectivity(Execution *exec, const LogicalOp *pattern, double per_conjunct)
{
    const ValueAccess *access = pattern->by_value;
    const IndexScan *scan = matcher_index_scan(pattern->matcher);
    const Step *step = scan ? index_scan_step(scan, false) : NULL;
    Ids objects = step && !step->inverse ? largest_run(step) : (Ids){0};
    if (objects.count < MIN_SAMPLED_PAIRS)
        return 1;
    size_t n_passing = 0;
    for (size_t i = 0; access->n_ranges && i < SAMPLES; i++)
        n_passing +=
            may_pass(exec, access, objects.ids[objects.count * (2 * i + 1) / (2 * SAMPLES)]);
    double sampled = access->n_ranges ? (double)MAX(n_passing, 1) / SAMPLES : 1;
    return fmin(sampled / pow(per_conjunct, (double)access->n_ranges), 1) *
           (access->leads_sort ? TOP_K_FACTOR : 1);
}
