#include "reasoner/remote/decompose.h"

#include "engine/algebra/path_parts.h"
#include "reasoner/remote/constant_flow.h"
#include "reasoner/remote/decompose_state.h"
#include "reasoner/remote/spellings.h"

static bool is_pattern(const Op *op)
{
    return op->kind == OP_TRIPLE || op->kind == OP_PATH;
}

static bool is_basic(const Op *op)
{
    for (size_t i = 0; op->kind == OP_JOIN && i < op->n_inputs; i++)
        if (!is_basic(op->inputs[i]))
            return false;
    return op->kind == OP_JOIN || is_pattern(op);
}

/* ---- Expressions ---- */

static void decompose_expr(Decomposer *decomposer, Expr *expr, const SubtreeContext *around)
{
    if (expr && expr->pattern)
        decompose_op(decomposer, expr->pattern, *around);
    for (size_t i = 0; expr && i < expr->n_args; i++)
        decompose_expr(decomposer, expr->args[i], around);
}

static VarSet with_variables(Decomposer *decomposer, VarSet set, const Expr *expr)
{
    if (expr && expr->kind == EXPR_VARIABLE)
        return varset_with(decomposer->arena, set, expr->var);
    for (size_t i = 0; expr && i < expr->n_args; i++)
        set = with_variables(decomposer, set, expr->args[i]);
    return set;
}

static void list_conjuncts(Expr *expr, GPtrArray *conjuncts)
{
    bool is_conjunction = expr->kind == EXPR_CALL && expr->function == FN_AND;
    for (size_t i = 0; is_conjunction && i < expr->n_args; i++)
        list_conjuncts(expr->args[i], conjuncts);
    if (!is_conjunction)
        g_ptr_array_add(conjuncts, expr);
}

/* Filter pushdown: decomposes the input that `op->expr` tests, and leaves there the conjuncts that
 * no fragment has taken. */
static void push_down_filter(Decomposer *decomposer, Op *op, Op *input, SubtreeContext around)
{
    g_autoptr(GPtrArray) conjuncts = g_ptr_array_new();
    list_conjuncts(op->expr, conjuncts);
    decompose_join(decomposer, input, conjuncts, around);
    Expr **kept = (Expr **)conjuncts->pdata;
    op->expr = conjuncts->len > 1 ? expr_call(decomposer->arena, FN_AND, kept, conjuncts->len)
               : conjuncts->len   ? kept[0]
                                  : NULL;
}

/* ---- GRAPH ---- */

/* Whether it has no solutions if its patterns have none, as in a graph that does not exist. */
static bool needs_triples(const Op *op)
{
    if (is_pattern(op))
        return op->kind == OP_TRIPLE || !path_is_nullable(op->path);
    if (!op->n_inputs || op->kind == OP_GRAPH || (op->kind == OP_GROUP && !op->n_vars))
        return false;
    bool all = true, some = false;
    for (size_t i = 0; i < op->n_inputs; i++) {
        bool needs = needs_triples(op->inputs[i]);
        if (op->kind != OP_JOIN && op->kind != OP_UNION)
            return needs;
        all &= needs;
        some |= needs;
    }
    return op->kind == OP_JOIN ? some : all;
}

static bool expr_has_variable(const Expr *expr, Var var)
{
    for (size_t i = 0; expr && i < expr->n_args; i++)
        if (expr_has_variable(expr->args[i], var))
            return true;
    return expr && expr->kind == EXPR_VARIABLE && expr->var == var;
}

typedef struct {
    Var graph;
    bool holds;
} GraphDistribution;

/* `GRAPH ?g` can move down to the patterns past operators that keep ?g, and do not read it, if
 * their first input binds it. */
static void check_distribution(Op *op, void *data)
{
    GraphDistribution *check = data;
    g_auto(VarSet) own = {0};
    if (!op->n_inputs)
        varset_add_scope(&own, op);
    bool extends_first = op->kind == OP_LEFT_JOIN || op->kind == OP_FILTER || op->kind == OP_EXTEND;
    check->holds &= (extends_first ? needs_triples(op->inputs[0])
                                   : op->kind == OP_TRIPLE || op->kind == OP_JOIN ||
                                         op->kind == OP_UNION || op->kind == OP_VALUES) &&
                    !varset_has(&own, check->graph) && !expr_has_variable(op->expr, check->graph) &&
                    (op->kind != OP_EXTEND || op->var != check->graph);
}

static void decompose_graph(Decomposer *decomposer, Op *op, SubtreeContext around)
{
    Op *body = op->inputs[0];
    VarOrTerm name = op->name;
    GraphDistribution check = {name.var, needs_triples(body)};
    if (!name.term && !is_basic(body))
        op_walk(body, check_distribution, &check);
    if (!check.holds)
        decomposer_refuse(decomposer, "a GRAPH pattern cannot be split");
    around.graph = &name;
    around.nodes = NO_VARS;
    decompose_op(decomposer, body, around);
    *op = *body;
}

/* ---- Other operators ---- */

/* Rewrites MINUS as an anti-join, which passes bindings, if the sides share variables and both
 * always bind them. */
static void minus_to_filter(Decomposer *decomposer, Op *op)
{
    Arena *arena = decomposer->arena;
    g_auto(VarSet) certain = {0};
    varset_add_certain(&certain, op->inputs[0]);
    VarSet shared =
        varset_intersection(arena, decomposer_with_scope(decomposer, NO_VARS, op->inputs[0]),
                            decomposer_with_scope(decomposer, NO_VARS, op->inputs[1]));
    if (!shared.count || !varset_is_subset(shared, certain) || !is_basic(op->inputs[1]) ||
        op_contains(op->inputs[1], OP_PATH))
        return;
    Expr *exists = expr_exists(arena, op->inputs[1]);
    *op = *op_filter(arena, op->inputs[0], expr_call(arena, FN_NOT, &exists, 1));
}

static bool is_modifier(const Op *op)
{
    return op->kind == OP_SLICE || op->kind == OP_DISTINCT || op->kind == OP_REDUCED ||
           op->kind == OP_PROJECT || op->kind == OP_ORDER;
}

/* Whether its rows come in an order that a fragment would lose. */
static bool is_sorted(const Op *op)
{
    while (is_modifier(op) && op->kind != OP_ORDER)
        op = op->inputs[0];
    return op->kind == OP_ORDER;
}

static void note_sources(Op *op, void *kinds)
{
    *(unsigned *)kinds |= 1U << op->kind;
}

/* Not inside EXISTS, and not if a bind join could restrict its parts. */
static bool push_whole(Decomposer *decomposer, Op *op, const SubtreeContext *around)
{
    if (around->in_exists || around->graph || (around->is_top && is_modifier(op)) ||
        is_sorted(op) || is_basic(op))
        return false;
    unsigned kinds = 0;
    op_walk(op, note_sources, &kinds);
    bool takes_keys =
        !is_modifier(op) && !op_contains(op, OP_GROUP) &&
        varset_intersects(decomposer_with_scope(decomposer, NO_VARS, op), around->bound);
    if (takes_keys || kinds & 1U << OP_SERVICE || !(kinds & (1U << OP_TRIPLE | 1U << OP_PATH)))
        return false;
    Fragment *fragment = decomposer_try_push(decomposer, op, false, around);
    if (fragment)
        *op = *decomposer_place(decomposer, fragment);
    return fragment != NULL;
}

static uint64_t limit_of_input(const Op *op, size_t input, uint64_t limit)
{
    if (op->kind == OP_SLICE) {
        limit = MIN(limit, op->limit);
        return limit > NO_LIMIT - op->offset ? NO_LIMIT : limit + op->offset;
    }
    bool keeps_rows = op->kind == OP_PROJECT || op->kind == OP_EXTEND || op->kind == OP_UNION ||
                      (op->kind == OP_LEFT_JOIN && !input);
    return keeps_rows ? limit : NO_LIMIT;
}

/* The surroundings of what runs on each solution of the first input. */
static SubtreeContext after_first(Decomposer *decomposer, const Op *op, SubtreeContext around)
{
    around.bound = decomposer_with_scope(decomposer, around.bound, op->inputs[0]);
    around.nodes =
        decomposer_with_nodes(decomposer, around.in_exists ? around.nodes : NO_VARS, op->inputs[0]);
    around.limit = NO_LIMIT;
    around.is_top = false;
    return around;
}

static void decompose_inputs(Decomposer *decomposer, Op *op, SubtreeContext around)
{
    SubtreeContext later = after_first(decomposer, op, around);
    SubtreeContext inner = around;
    inner.is_top &= is_modifier(op);
    inner.read_above = with_variables(decomposer, around.read_above, op->expr);
    for (size_t i = 0; i < op->n_keys; i++)
        inner.read_above = with_variables(decomposer, inner.read_above, op->keys[i].expr);
    if (op->kind == OP_SLICE || op->kind == OP_GROUP)
        inner.nodes = NO_VARS;
    size_t tested = op->kind == OP_FILTER ? 0 : op->kind == OP_LEFT_JOIN ? 1 : SIZE_MAX;
    for (size_t i = 0; i < op->n_inputs; i++) {
        Op *input = op->inputs[i];
        SubtreeContext own = i && op->kind != OP_UNION ? later : inner;
        own.limit = limit_of_input(op, i, around.limit);
        if (i && op->kind == OP_MINUS)
            own.bound = own.nodes = NO_VARS;
        if (i && op->kind == OP_LEFT_JOIN)
            later.bound = decomposer_with_scope(decomposer, later.bound, input);
        if (i == tested && op->expr && (input->kind == OP_JOIN || is_pattern(input))) {
            own.limit = i ? NO_LIMIT : around.limit;
            push_down_filter(decomposer, op, input, own);
        } else {
            decompose_op(decomposer, input, own);
        }
    }
    later.in_exists = true;
    decompose_expr(decomposer, op->expr, &later);
    for (size_t i = 0; i < op->n_keys; i++)
        decompose_expr(decomposer, op->keys[i].expr, &later);
    for (size_t i = 0; i < op->n_aggregates; i++)
        decompose_expr(decomposer, op->aggregates[i].expr, &later);
    if (op->kind == OP_FILTER && !op->expr)
        *op = *op->inputs[0];
}

void decompose_op(Decomposer *decomposer, Op *op, SubtreeContext around)
{
    if (decomposer->error || push_whole(decomposer, op, &around))
        return;
    if (op->kind == OP_MINUS && !around.in_exists)
        minus_to_filter(decomposer, op);
    if (op->kind == OP_JOIN || is_pattern(op)) {
        g_autoptr(GPtrArray) none = g_ptr_array_new();
        decompose_join(decomposer, op, none, around);
    } else if (op->kind == OP_GRAPH) {
        decompose_graph(decomposer, op, around);
    } else if (op->n_inputs) {
        decompose_inputs(decomposer, op, around);
    }
}

static bool may_vary(const char *term, const void *data)
{
    return spellings_may_vary(term);
}

bool decompose(Query *query, Traffic *traffic, bool iterates_all, Arena *arena,
               GPtrArray *fragments, GError **error)
{
    g_autoptr(GHashTable) rounds = g_hash_table_new(g_str_hash, g_str_equal);
    /* Each fragment starts as a copy of this, so it is kept small. */
    Query *variables = ARENA_OWN(arena, query_copy(query), query_free);
    variables->root = op_new(variables->arena, OP_JOIN, NULL, 0);
    Decomposer decomposer = {.query = variables,
                             .traffic = traffic,
                             .arena = arena,
                             .iterates_all = iterates_all,
                             .fragments = fragments,
                             .rounds = rounds};
    if (constant_reaches_pattern(query, may_vary, NULL))
        decomposer_refuse(&decomposer, "VALUES or BIND gives a pattern a typed literal, which only "
                                       "the store can match");
    decompose_op(&decomposer, query->root,
                 (SubtreeContext){.limit = query->form == FORM_ASK ? 1 : NO_LIMIT, .is_top = true});
    query->n_from = query->n_from_named = 0;
    if (decomposer.error)
        g_propagate_error(error, decomposer.error);
    return !decomposer.error;
}
