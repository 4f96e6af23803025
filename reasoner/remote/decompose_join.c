/* The decomposition of a join: groups its patterns into fragments, and orders all its inputs.
 *
 * The order is greedy: next comes an input that shares a variable with those before it, then a
 * selective one, which has a constant other than a class, then one with a class, then one that the
 * store evaluates. It is quadratic in the number of inputs. Only where nothing is selective is the
 * store asked for sizes.
 *
 * Example: `?x a :Student ; :memberOf ?d . ?d :partOf+ :u` starts from :u. */
#include "engine/expr/evaluate.h"
#include "engine/translate/property_path.h"
#include "reasoner/remote/cardinalities.h"
#include "reasoner/remote/decompose_state.h"
#include "reasoner/remote/features.h"

/* One input of the join as it will run. */
typedef struct {
    Op *op;
    Fragment *fragment; /* If the store evaluates it. */
    VarSet scope;
    bool is_small; /* It counts as selective. */
    bool is_placed;
} JoinUnit;

typedef struct {
    Decomposer *decomposer;
    GPtrArray *conjuncts;
    SubtreeContext around;
    GArray *units;
} JoinSplit;

static bool is_pattern(const Op *op)
{
    return op->kind == OP_TRIPLE || op->kind == OP_PATH;
}

static void add_unit(JoinSplit *split, Op *op, Fragment *fragment)
{
    JoinUnit unit = {op, fragment, decomposer_with_scope(split->decomposer, NO_VARS, op)};
    g_array_append_val(split->units, unit);
}

typedef struct {
    const char *type;
    bool reads_store, has_constant, is_selective;
} UnitTraits;

static void note_traits(Op *op, void *data)
{
    UnitTraits *traits = data;
    bool is_class = op->kind == OP_TRIPLE && g_strcmp0(op->p.term, traits->type) == 0;
    traits->reads_store |= is_pattern(op);
    traits->has_constant |= is_pattern(op) && op->o.term;
    traits->is_selective |= is_pattern(op) && (op->s.term || (op->o.term && !is_class));
}

static UnitTraits traits_of(const JoinSplit *split, Op *op)
{
    const RhoRules *rules = split->decomposer->traffic->schemas->remote->reasoner->rules;
    UnitTraits traits = {rules->vocabulary[VOCAB_TYPE]};
    op_walk(op, note_traits, &traits);
    return traits;
}

/* Whether it has no EXISTS, and no variable outside the set. */
static bool reads_only(const Expr *expr, const VarSet *vars)
{
    bool holds = expr->kind == EXPR_VARIABLE ? varset_has(vars, expr->var) : !expr->pattern;
    for (size_t i = 0; holds && i < expr->n_args; i++)
        holds = reads_only(expr->args[i], vars);
    return holds;
}

/* Tries the patterns with the conjuncts that only read their variables, or only the plain ones of
 * those. With `takes`, it removes the conjuncts that go to the store. */
static Fragment *try_with_conjuncts(JoinSplit *split, Op *op, bool only_plain, bool takes)
{
    Decomposer *decomposer = split->decomposer;
    VarSet scope = decomposer_with_scope(decomposer, NO_VARS, op);
    g_autoptr(GPtrArray) chosen = g_ptr_array_new();
    for (guint i = 0; i < split->conjuncts->len; i++) {
        Expr *conjunct = split->conjuncts->pdata[i];
        if (reads_only(conjunct, &scope) && !expr_is_volatile(conjunct) &&
            (!only_plain || features_is_plain_condition(conjunct, op)))
            g_ptr_array_add(chosen, conjunct);
    }
    if (!chosen->len && !only_plain)
        return NULL;
    for (guint i = 0; i < chosen->len; i++)
        op = op_filter(decomposer->arena, op, chosen->pdata[i]);
    SubtreeContext around = split->around;
    if (chosen->len < split->conjuncts->len)
        around.limit = NO_LIMIT;
    Fragment *fragment = decomposer_try_push(decomposer, op, true, &around);
    for (guint i = 0; fragment && takes && i < chosen->len; i++)
        g_ptr_array_remove(split->conjuncts, chosen->pdata[i]);
    return fragment;
}

static Fragment *try_push(JoinSplit *split, Op *op, bool takes)
{
    Fragment *fragment = try_with_conjuncts(split, op, false, takes);
    return fragment ? fragment : try_with_conjuncts(split, op, true, takes);
}

static bool push_together(JoinSplit *split, GPtrArray *patterns)
{
    Op *op = op_flattened(split->decomposer->arena, OP_JOIN, (Op **)patterns->pdata, patterns->len);
    Fragment *fragment = try_push(split, op, true);
    if (fragment)
        add_unit(split, op, fragment);
    return fragment != NULL;
}

/* Moves the first pattern, and those that variables connect to it, to the result. */
static GPtrArray *take_component(GPtrArray *patterns)
{
    GPtrArray *component = g_ptr_array_new();
    g_auto(VarSet) vars = {0};
    for (guint i = 0; i < patterns->len;) {
        g_auto(VarSet) own = {0};
        varset_add_scope(&own, patterns->pdata[i]);
        if (component->len && !varset_intersects(own, vars)) {
            i++;
            continue;
        }
        varset_add_all(&vars, own.vars, own.count);
        g_ptr_array_add(component, g_ptr_array_remove_index(patterns, i));
        i = 0;
    }
    return component;
}

static size_t size_of(JoinSplit *split, Op *op)
{
    const Fragment *fragment = try_push(split, op, false);
    const Traffic *traffic = split->decomposer->traffic;
    return fragment ? cardinalities_get(traffic->schemas->remote, fragment->pushed, traffic->task)
                    : SIZE_MAX;
}

static bool has_bindings(JoinSplit *split, const GPtrArray *patterns)
{
    for (guint i = 0; i < patterns->len; i++)
        if (traits_of(split, patterns->pdata[i]).is_selective ||
            varset_intersects(decomposer_with_scope(split->decomposer, NO_VARS, patterns->pdata[i]),
                              split->around.bound))
            return true;
    return false;
}

/* The unit `iterated` has no bindings to start from. If one of its neighbours among `pushable` is
 * smaller than their join, that goes first by itself, so the join gets the keys of both. */
static void seed_from_neighbour(JoinSplit *split, guint iterated, GPtrArray *pushable)
{
    Decomposer *decomposer = split->decomposer;
    VarSet ends = g_array_index(split->units, JoinUnit, iterated).scope;
    size_t least = size_of(
        split, op_flattened(decomposer->arena, OP_JOIN, (Op **)pushable->pdata, pushable->len));
    Op *seed = NULL;
    for (guint i = 0; i < pushable->len; i++) {
        Op *pattern = pushable->pdata[i];
        size_t size = varset_intersects(decomposer_with_scope(decomposer, NO_VARS, pattern), ends)
                          ? size_of(split, pattern)
                          : SIZE_MAX;
        seed = size < least ? pattern : seed;
        least = MIN(size, least);
    }
    if (!seed)
        return;
    g_ptr_array_remove(pushable, seed);
    add_unit(split, seed, try_push(split, seed, true));
    g_array_index(split->units, JoinUnit, split->units->len - 1).is_small = true;
    g_array_index(split->units, JoinUnit, iterated).is_small = true;
}

/* For connected patterns that the store cannot evaluate together. */
static void split_component(JoinSplit *split, const GPtrArray *component)
{
    g_autoptr(GPtrArray) pushable = g_ptr_array_new();
    guint first_iterated = split->units->len;
    for (guint i = 0; i < component->len; i++) {
        Op *pattern = component->pdata[i];
        if (component->len > 1 && try_push(split, pattern, false))
            g_ptr_array_add(pushable, pattern);
        else
            add_unit(split, pattern, NULL);
    }
    bool is_smaller = pushable->len < component->len;
    if (is_smaller && pushable->len > 1 && !has_bindings(split, component))
        seed_from_neighbour(split, first_iterated, pushable);
    while (pushable->len) {
        g_autoptr(GPtrArray) part = take_component(pushable);
        if (is_smaller && push_together(split, part))
            continue;
        for (guint i = 0; i < part->len; i++)
            add_unit(split, part->pdata[i], try_push(split, part->pdata[i], true));
    }
}

static void list_inputs(JoinSplit *split, Op *op, GPtrArray *patterns)
{
    if (is_pattern(op))
        g_ptr_array_add(patterns, op_copy(split->decomposer->arena, op));
    else if (op->kind != OP_JOIN)
        add_unit(split, op, NULL);
    for (size_t i = 0; op->kind == OP_JOIN && i < op->n_inputs; i++)
        list_inputs(split, op->inputs[i], patterns);
}

/* ---- The order ---- */

/* The executor runs first what does not read the store, such as VALUES. */
static int rank(const JoinSplit *split, const JoinUnit *unit)
{
    UnitTraits traits = traits_of(split, unit->op);
    traits.is_selective |= unit->is_small;
    bool is_connected = !unit->scope.count || varset_intersects(unit->scope, split->around.bound);
    const bool preferences[] = {!traits.reads_store,    is_connected,
                                traits.is_selective,    traits.has_constant,
                                unit->fragment != NULL, unit->op->kind != OP_PATH};
    int bits = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(preferences); i++)
        bits = 2 * bits + preferences[i];
    return bits;
}

static JoinUnit *choose_next(const JoinSplit *split)
{
    JoinUnit *best = NULL;
    int best_rank = -1;
    for (guint i = 0; i < split->units->len; i++) {
        JoinUnit *unit = &g_array_index(split->units, JoinUnit, i);
        int found = unit->is_placed ? -1 : rank(split, unit);
        best = found > best_rank ? unit : best;
        best_rank = MAX(found, best_rank);
    }
    return best;
}

static Op *place(JoinSplit *split, JoinUnit *unit)
{
    Decomposer *decomposer = split->decomposer;
    Fragment *fragment = unit->fragment;
    if (!fragment && is_pattern(unit->op))
        fragment = decomposer_iterate(decomposer, unit->op, &split->around);
    else if (!fragment)
        decompose_op(decomposer, unit->op, split->around);
    unit->is_placed = true;
    split->around.bound = varset_union(decomposer->arena, split->around.bound, unit->scope);
    return fragment ? decomposer_place(decomposer, fragment) : unit->op;
}

void decompose_join(Decomposer *decomposer, Op *op, GPtrArray *conjuncts, SubtreeContext around)
{
    g_autoptr(GArray) units = g_array_new(FALSE, FALSE, sizeof(JoinUnit));
    g_autoptr(GPtrArray) patterns = g_ptr_array_new();
    JoinSplit split = {
        .decomposer = decomposer, .conjuncts = conjuncts, .around = around, .units = units};
    split.around.nodes = decomposer_with_nodes(decomposer, around.nodes, op);
    split.around.is_top = false;
    list_inputs(&split, op, patterns);
    for (bool is_alone = !units->len; patterns->len && !decomposer->error; is_alone = false) {
        g_autoptr(GPtrArray) component = take_component(patterns);
        split.around.limit = is_alone && !patterns->len ? around.limit : NO_LIMIT;
        bool is_pushed = push_together(&split, component);
        split.around.limit = NO_LIMIT;
        if (!is_pushed)
            split_component(&split, component);
    }
    split.around.limit = NO_LIMIT;
    g_autoptr(GPtrArray) inputs = g_ptr_array_new();
    while (inputs->len < units->len && !decomposer->error)
        g_ptr_array_add(inputs, place(&split, choose_next(&split)));
    *op = inputs->len == 1 ? *(Op *)inputs->pdata[0]
                           : *op_new(decomposer->arena, OP_JOIN, (Op **)inputs->pdata, inputs->len);
}
