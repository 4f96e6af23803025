#include "engine/exec/cycle.h"

#include "engine/exec/plan.h"

enum {
    KNOT_MAX = 8
};

/* The variables at the two ends of a pattern. */
typedef struct {
    size_t n_bound, n_free;
    Var free[2];
} Ends;

static bool has_ends(const Node *node)
{
    return node_is_pattern(node) && !node->op->stateful_path;
}

static Ends ends_of(const Pipeline *pipeline, const Node *pattern)
{
    const VarOrTerm slots[] = {pattern->op->s, pattern->op->o};
    Ends ends = {0};
    for (size_t i = 0; i < (var_or_term_equal(slots[0], slots[1]) ? 1 : 2); i++) {
        if (slots[i].term)
            continue;
        if (plan_is_bound(pipeline, slots[i].var))
            ends.n_bound++;
        else
            ends.free[ends.n_free++] = slots[i].var;
    }
    return ends;
}

static bool lacks_only(Ends ends, Var var)
{
    return ends.n_free == 1 && ends.free[0] == var;
}

static bool leads(Ends ends)
{
    return ends.n_bound == 1 && ends.n_free == 1;
}

/* Knots. */

Knot knot_find(const Pipeline *pipeline, Node **inputs, size_t n_inputs)
{
    Knot knot = {inputs};
    Ends first = has_ends(inputs[0]) ? ends_of(pipeline, inputs[0]) : (Ends){0};
    for (; leads(first) && knot.count < MIN(KNOT_MAX, n_inputs); knot.count++) {
        Node *pattern = inputs[knot.count];
        Ends ends = has_ends(pattern) ? ends_of(pipeline, pattern) : (Ends){0};
        if (!lacks_only(ends, first.free[0]))
            break;
        knot.vars = vars_union(pipeline->frame->exec->arena, knot.vars, pattern->possible);
        if (leads(ends) && knot.n_leaders < LEADERS_MAX)
            knot.leaders[knot.n_leaders++] = pattern;
    }
    return knot;
}

static void follow_leader(Pipeline *pipeline, const Knot *knot, Node *leader, Vars needed)
{
    Vars all = vars_union(pipeline->frame->exec->arena, needed, knot->vars);
    size_t n_left = knot->count - 1;
    plan_leaf(pipeline, leader, n_left ? all : needed);
    for (size_t i = 0; i < knot->count; i++)
        if (knot->patterns[i] != leader)
            plan_leaf(pipeline, knot->patterns[i], --n_left ? all : needed);
}

static void intersect(Pipeline *pipeline, const Knot *knot, Vars heavy_keys, Vars needed)
{
    Stage *stage = intersect_stage(pipeline, knot->n_leaders, heavy_keys, knot->vars, needed);
    Pipeline *branch = stage->children;
    for (size_t i = 0; branch && i < knot->n_leaders; i++, branch = branch->sibling) {
        follow_leader(branch, knot, knot->leaders[i], stage->vars);
        stage->estimate = branch->last->estimate;
    }
    if (!branch)
        return;
    /* Many rows can come to the same two hubs. What those share is then found once. */
    Pipeline *table = pipeline_new_table(branch, heavy_keys, knot->vars);
    intersect(table, knot, NO_VARS, vars_union(stage->exec->arena, needed, heavy_keys));
    keyed_join_stage(branch, table, knot->vars, true, needed)->estimate = stage->estimate;
}

void knot_plan(Pipeline *pipeline, const Knot *knot, bool may_repeat, Vars needed)
{
    Vars columns = pipeline->last->vars;
    Vars keys = vars_intersection(pipeline->frame->exec->arena, columns, knot->vars);
    if (knot->n_leaders == 1)
        follow_leader(pipeline, knot, knot->leaders[0], needed);
    else
        intersect(pipeline, knot, may_repeat || keys.count < columns.count ? keys : NO_VARS,
                  needed);
}

/* Cycles. */

static bool is_loose(const Ends *links, size_t count, size_t i, Var var)
{
    for (size_t other = 0; other < count; other++)
        for (size_t end = 0; other != i && end < links[other].n_free; end++)
            if (links[other].free[end] == var)
                return false;
    return true;
}

/* Clears the links that lead to a variable which no other has, until there are none. */
static void trim_loose_ends(Ends *links, size_t count)
{
    for (bool trimmed = true; trimmed;) {
        trimmed = false;
        for (size_t i = count; i-- > 0;)
            for (size_t end = 0; end < links[i].n_free; end++)
                if (is_loose(links, count, i, links[i].free[end])) {
                    links[i] = (Ends){0};
                    trimmed = true;
                }
    }
}

static void add_target(Cycle *cycle, Var var)
{
    for (size_t i = 0; i < cycle->n_targets; i++)
        if (cycle->targets[i] == var)
            return;
    if (cycle->n_targets < LEADERS_MAX)
        cycle->targets[cycle->n_targets++] = var;
}

Cycle cycle_find(const Pipeline *pipeline, Node **inputs, size_t n_inputs)
{
    Ends links[CYCLE_MAX] = {{0}};
    size_t count = 0;
    for (; count < MIN(CYCLE_MAX, n_inputs) && has_ends(inputs[count]); count++) {
        Ends ends = ends_of(pipeline, inputs[count]);
        if (ends.n_bound + ends.n_free == 2)
            links[count] = ends;
    }
    trim_loose_ends(links, count);
    Cycle cycle = {inputs};
    for (size_t i = 0; leads(links[0]) && i < count; i++) {
        if (links[i].n_free)
            cycle.count = i + 1;
        if (leads(links[i]))
            add_target(&cycle, links[i].free[0]);
    }
    return cycle;
}

Node **cycle_order(const Pipeline *pipeline, const Cycle *cycle, Var target)
{
    Node **order = ARENA_NEW(pipeline->frame->exec->arena, Node *, cycle->count);
    size_t leader = 0;
    for (;; leader++) {
        Ends ends = ends_of(pipeline, cycle->patterns[leader]);
        if (leads(ends) && lacks_only(ends, target))
            break;
    }
    size_t count = 0;
    order[count++] = cycle->patterns[leader];
    for (int later = 0; later < 2; later++)
        for (size_t i = 0; i < cycle->count; i++)
            if (i != leader && lacks_only(ends_of(pipeline, cycle->patterns[i]), target) != later)
                order[count++] = cycle->patterns[i];
    return order;
}
