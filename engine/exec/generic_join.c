#include "engine/exec/generic_join.h"

#include "engine/exec/operators.h"
#include "engine/exec/plan_leaf.h"

enum {
    STEP_PATTERNS_MAX = 8
};

/* The variables at the two ends of a pattern. */
typedef struct {
    size_t n_bound, n_free;
    Var free[2];
} Endpoints;

static bool is_edge(const LogicalOp *node)
{
    return logical_is_pattern(node) && !node->op->stateful_path;
}

static Endpoints endpoints_of(const Pipeline *pipeline, const LogicalOp *pattern)
{
    const VarOrTerm slots[] = {pattern->op->s, pattern->op->o};
    Endpoints ends = {0};
    for (size_t i = 0; i < (var_or_term_equal(slots[0], slots[1]) ? 1 : 2); i++) {
        if (slots[i].term)
            continue;
        if (pipeline_binds(pipeline, slots[i].var))
            ends.n_bound++;
        else
            ends.free[ends.n_free++] = slots[i].var;
    }
    return ends;
}

static bool only_free_is(Endpoints ends, Var var)
{
    return ends.n_free == 1 && ends.free[0] == var;
}

static bool can_propose(Endpoints ends)
{
    return ends.n_bound == 1 && ends.n_free == 1;
}

/* Extension steps. */

ExtendStep extend_step_find(const Pipeline *pipeline, LogicalOp **inputs, size_t n_inputs)
{
    ExtendStep extension = {.patterns = inputs};
    Endpoints first = is_edge(inputs[0]) ? endpoints_of(pipeline, inputs[0]) : (Endpoints){0};
    for (; can_propose(first) && extension.count < MIN(STEP_PATTERNS_MAX, n_inputs);
         extension.count++) {
        LogicalOp *pattern = inputs[extension.count];
        Endpoints ends = is_edge(pattern) ? endpoints_of(pipeline, pattern) : (Endpoints){0};
        if (!only_free_is(ends, first.free[0]))
            break;
        extension.vars =
            varset_union(pipeline->context->exec->arena, extension.vars, pattern->possible);
        if (can_propose(ends) && extension.n_proposers < PROPOSERS_MAX)
            extension.proposers[extension.n_proposers++] = pattern;
    }
    return extension;
}

static void propose_and_check(Pipeline *pipeline, const ExtendStep *extension, LogicalOp *proposer,
                              VarSet needed)
{
    VarSet all = varset_union(pipeline->context->exec->arena, needed, extension->vars);
    size_t n_left = extension->count - 1;
    plan_leaf(pipeline, proposer, n_left ? all : needed);
    for (size_t i = 0; i < extension->count; i++)
        if (extension->patterns[i] != proposer)
            plan_leaf(pipeline, extension->patterns[i], --n_left ? all : needed);
}

static void intersect(Pipeline *pipeline, const ExtendStep *extension, VarSet heavy_keys,
                      VarSet needed)
{
    Operator *oper =
        intersect_operator(pipeline, extension->n_proposers, heavy_keys, extension->vars, needed);
    Pipeline *branch = oper->children;
    for (size_t i = 0; branch && i < extension->n_proposers; i++, branch = branch->sibling) {
        propose_and_check(branch, extension, extension->proposers[i], oper->vars);
        oper->estimate = branch->last->estimate;
    }
    if (!branch)
        return;
    /* Heavy hitters: many rows can reach the same high-degree nodes, so the intersection of
     * their neighbours is cached by key. */
    Pipeline *build = pipeline_new_build_side(branch, heavy_keys, extension->vars);
    intersect(build, extension, NO_VARS, varset_union(oper->exec->arena, needed, heavy_keys));
    keyed_join_operator(branch, build, extension->vars, true, needed)->estimate = oper->estimate;
}

void extend_step_plan(Pipeline *pipeline, const ExtendStep *extension, bool may_have_duplicates,
                      VarSet needed)
{
    VarSet columns = pipeline->last->vars;
    VarSet keys = varset_intersection(pipeline->context->exec->arena, columns, extension->vars);
    if (extension->n_proposers == 1)
        propose_and_check(pipeline, extension, extension->proposers[0], needed);
    else
        intersect(pipeline, extension,
                  may_have_duplicates || keys.count < columns.count ? keys : NO_VARS, needed);
}

/* Cycles. */

static bool has_degree_one(const Endpoints *edges, size_t count, size_t i, Var var)
{
    for (size_t other = 0; other < count; other++)
        for (size_t end = 0; other != i && end < edges[other].n_free; end++)
            if (edges[other].free[end] == var)
                return false;
    return true;
}

/* Ear removal, as in the GYO reduction: repeatedly clears each edge with an unbound variable
 * that no other edge has. The edges that remain are on cycles. */
static void remove_ears(Endpoints *edges, size_t count)
{
    for (bool trimmed = true; trimmed;) {
        trimmed = false;
        for (size_t i = count; i-- > 0;)
            for (size_t end = 0; end < edges[i].n_free; end++)
                if (has_degree_one(edges, count, i, edges[i].free[end])) {
                    edges[i] = (Endpoints){0};
                    trimmed = true;
                }
    }
}

static void add_target(JoinCycle *cycle, Var var)
{
    for (size_t i = 0; i < cycle->n_targets; i++)
        if (cycle->targets[i] == var)
            return;
    if (cycle->n_targets < PROPOSERS_MAX)
        cycle->targets[cycle->n_targets++] = var;
}

JoinCycle cycle_find(const Pipeline *pipeline, LogicalOp **inputs, size_t n_inputs)
{
    Endpoints edges[CYCLE_MAX] = {{0}};
    size_t count = 0;
    for (; count < MIN(CYCLE_MAX, n_inputs) && is_edge(inputs[count]); count++) {
        Endpoints ends = endpoints_of(pipeline, inputs[count]);
        if (ends.n_bound + ends.n_free == 2)
            edges[count] = ends;
    }
    remove_ears(edges, count);
    JoinCycle cycle = {.patterns = inputs};
    for (size_t i = 0; can_propose(edges[0]) && i < count; i++) {
        if (edges[i].n_free)
            cycle.count = i + 1;
        if (can_propose(edges[i]))
            add_target(&cycle, edges[i].free[0]);
    }
    return cycle;
}

LogicalOp **cycle_order(const Pipeline *pipeline, const JoinCycle *cycle, Var target)
{
    LogicalOp **order = ARENA_NEW(pipeline->context->exec->arena, LogicalOp *, cycle->count);
    size_t proposer = 0;
    for (;; proposer++) {
        Endpoints ends = endpoints_of(pipeline, cycle->patterns[proposer]);
        if (can_propose(ends) && only_free_is(ends, target))
            break;
    }
    size_t count = 0;
    order[count++] = cycle->patterns[proposer];
    for (int later = 0; later < 2; later++)
        for (size_t i = 0; i < cycle->count; i++)
            if (i != proposer &&
                only_free_is(endpoints_of(pipeline, cycle->patterns[i]), target) != later)
                order[count++] = cycle->patterns[i];
    return order;
}
