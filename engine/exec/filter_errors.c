/* A conjunct may be planned several times, as in each branch of a UNION; the outcomes of all its
 * operators are taken together.
 *
 * An equality that became a join (optimise.c, equijoin.h) is not evaluated on the rows that it
 * rejects. It is probed afterwards, on the patterns that bind its variables. A probe stops at the
 * first value that could give true or false, which is usually the first; at worst it scans those
 * patterns once.
 *
 * Example: `?x :code ?c FILTER(?c = "a")` is a lookup of "a". The probe scans `?x :code ?c`, and
 * finds that every ?c has a datatype that `=` cannot compare. */
#include "engine/exec/filter_errors.h"

#include "engine/exec/constraint.h"
#include "engine/exec/plan.h"
#include "engine/expr/value.h"

/* The limits of all probes together. Past them there is no note. */
enum {
    PROBE_SECONDS = 1,
    PROBE_BYTES = 16 << 20
};

struct WatchedFilter {
    const BoundExpr *bound_expr;
    struct WatchedFilter *next;
};

void filter_errors_watch(Execution *exec, const BoundExpr *bound_expr)
{
    struct WatchedFilter watched = {bound_expr, exec->filters};
    exec->filters = arena_copy(exec->arena, &watched, sizeof watched);
}

/* Probing. */

typedef struct {
    Execution exec;
    EvalContext context;
    GHashTable *decided; /* The conjuncts that some row has made true or false. */
    TypeError error;
} Probe;

static bool has_no_join(const LogicalOp *node)
{
    bool streams = node->kind == OP_UNION || node->kind == OP_GRAPH || node->kind == OP_EXTEND ||
                   node->kind == OP_FILTER || node->kind == OP_PROJECT ||
                   node->kind == OP_DISTINCT || (node->kind == OP_JOIN && node->n_inputs <= 1);
    for (size_t i = 0; i < node->n_exprs; i++)
        streams &= !node->exprs[i].subpatterns;
    for (size_t i = 0; streams && i < node->n_inputs; i++)
        streams = has_no_join(node->inputs[i]);
    return streams || logical_is_pattern(node) || node->kind == OP_VALUES;
}

/* `node` in the graph that `graph`, an OP_GRAPH or NULL, chooses. */
static LogicalOp *within(Execution *exec, const LogicalOp *graph, LogicalOp *node)
{
    if (!graph)
        return node;
    LogicalOp model = *graph;
    model.inputs = arena_copy(exec->arena, &node, sizeof(LogicalOp *));
    return logical_new(exec, &model);
}

/* A part of `node` without joins that gives `vars` every value that they have in `node`, or NULL.
 */
static LogicalOp *find_source(Execution *exec, LogicalOp *node, const LogicalOp *graph, VarSet vars)
{
    if (!varset_is_subset(vars, node->possible))
        return NULL;
    if (node->kind != OP_FILTER && has_no_join(node))
        return within(exec, graph, node);
    for (size_t i = 0; node->kind != OP_UNION && i < node->n_inputs; i++) {
        LogicalOp *source =
            varset_is_subset(vars, node->inputs[i]->certain)
                ? find_source(exec, node->inputs[i], node->kind == OP_GRAPH ? node : graph, vars)
                : NULL;
        if (source || node->kind != OP_JOIN)
            return source;
    }
    return NULL;
}

/* A started pipeline that gives the expression its values, or NULL. */
static Pipeline *start_scan(Probe *probe, const LogicalOp *filter, const LogicalOp *graph,
                            const LogicalExpr *expr, BoundExpr **bound_expr)
{
    LogicalOp *source = find_source(&probe->exec, filter->inputs[0], graph, expr->vars);
    if (!source)
        return NULL;
    Pipeline *pipeline = pipeline_new(&probe->context, NULL);
    plan_join_onto(pipeline, source, expr->vars);
    *bound_expr = bound_expr_new(pipeline, expr, expr->vars);
    if (!execution_poll(&probe->exec))
        return NULL;
    pipeline_start(pipeline, 1);
    return pipeline;
}

static TypeError probe_membership(Probe *probe, const LogicalOp *filter, const LogicalOp *graph,
                                  const LogicalExpr *conjunct)
{
    BoundExpr *test = NULL;
    Pipeline *scan = start_scan(probe, filter, graph, conjunct, &test);
    g_auto(IdVec) kept = {0};
    for (size_t n_rows; scan && (n_rows = pipeline_next(scan));) {
        idvec_reserve(&kept, n_rows);
        bound_expr_filter(test, n_rows, kept.ids);
        if (bound_expr_outcome(test).is_decided)
            return (TypeError){0};
    }
    return scan ? bound_expr_outcome(test).error : (TypeError){0};
}

/* Scans one side of an equality until its value is of a kind that is not in `kinds`. Returns the
 * kinds that it met, as bits. Writes the bindings of one row, which has a value if any has. */
static unsigned scan_side(Probe *probe, const LogicalOp *filter, const LogicalOp *graph,
                          const LogicalExpr *side, unsigned kinds, Id *witness)
{
    BoundExpr *bound_expr = NULL;
    Pipeline *scan = start_scan(probe, filter, graph, side, &bound_expr);
    g_auto(Scratch) scratch = {.budget = probe->exec.budget};
    unsigned met = 0;
    for (size_t n_rows; scan && !(met & ~kinds) && (n_rows = pipeline_next(scan));) {
        const Id *values = bound_expr_values(bound_expr, n_rows);
        for (size_t row = 0; row < n_rows; row++) {
            for (size_t v = 0; met <= 1U << VALUE_ERROR && v < side->vars.count; v++)
                witness[side->vars.vars[v]] =
                    (*pipeline_operand(scan, side->vars.vars[v]).ref)[row];
            Value value;
            scratch_reset(&scratch);
            value_read_id(&value, probe->exec.terms, values[row], &scratch);
            met |= 1U << value.kind;
        }
    }
    return met;
}

/* `a = b` is an error for all pairs if one side always is, or if one side's values all have
 * unknown datatypes and the other's are literals without a language. Such a term does equal itself,
 * but the join finds those pairs, and so the conjunct would have been decided. */
static TypeError probe_equality(Probe *probe, const LogicalOp *filter, const LogicalOp *graph,
                                const Equation *equality)
{
    const unsigned errors = 1U << VALUE_ERROR;
    const unsigned unknown = errors | 1U << VALUE_OTHER;
    const unsigned untagged =
        ~(1U << VALUE_BLANK | 1U << VALUE_IRI | 1U << VALUE_TAGGED | 1U << VALUE_TRIPLE);
    Execution *exec = &probe->exec;
    const LogicalExpr *sides = equality->sides;
    g_autofree Id *witness = g_new0(Id, exec->query->variables->len);
    unsigned met[2];
    for (size_t i = 0; i < 2; i++)
        met[i] = scan_side(probe, filter, graph, &sides[i], unknown, witness);
    size_t other = !(met[0] & ~unknown);
    bool always_fails =
        met[0] == errors || met[1] == errors ||
        (!(met[!other] & ~unknown) &&
         !(scan_side(probe, filter, graph, &sides[other], untagged, witness) & ~untagged));
    Program *program =
        evaluator_compile(execution_evaluator(exec), equality->conjunct->expr, NULL, NULL, NULL);
    if (!met[0] || !met[1] || !always_fails || !program)
        return (TypeError){0};
    g_autofree const Id **columns = g_new(const Id *, exec->query->variables->len);
    for (Var var = 0; var < exec->query->variables->len; var++)
        columns[var] = &witness[var];
    return program_find_type_error(program, columns, 0);
}

/* Whether it is made of =, IN and ||, and names a literal. */
static bool tests_for_literal(const Expr *expr)
{
    if (expr->kind != EXPR_CALL)
        return false;
    bool compares = expr->function == FN_EQUAL || expr->function == FN_IN;
    for (size_t i = 0; i < expr->n_args; i++) {
        const Expr *arg = expr->args[i];
        if (compares ? arg->kind == EXPR_TERM && term_kind(arg->term) == TERM_LITERAL
                     : expr->function == FN_OR && tests_for_literal(arg))
            return true;
    }
    return false;
}

static void probe_condition(Probe *probe, const LogicalOp *filter, const LogicalOp *graph,
                            const Expr *expr)
{
    if (probe->error.expr || g_hash_table_contains(probe->decided, expr))
        return;
    if (expr->kind == EXPR_CALL && expr->function == FN_AND) {
        for (size_t i = 0; i < expr->n_args; i++)
            probe_condition(probe, filter, graph, expr->args[i]);
        return;
    }
    LogicalExpr conjunct = logical_expr_new(&probe->exec, expr);
    Equation equality;
    if (conjunct_as_equality(&probe->exec, &conjunct, &equality))
        probe->error = probe_equality(probe, filter, graph, &equality);
    else if (conjunct.vars.count == 1 && !conjunct.subpatterns && tests_for_literal(expr))
        probe->error = probe_membership(probe, filter, graph, &conjunct);
}

static void probe_filters(Probe *probe, const LogicalOp *node, const LogicalOp *graph)
{
    for (size_t i = 0; node->kind != OP_SERVICE && i < node->n_inputs; i++)
        probe_filters(probe, node->inputs[i], node->kind == OP_GRAPH ? node : graph);
    if (node->kind == OP_FILTER && !probe->exec.failed)
        probe_condition(probe, node, graph, node->op->expr);
}

static bool has_filter(const Op *op)
{
    bool found = op->kind == OP_FILTER;
    for (size_t i = 0; !found && i < op->n_inputs; i++)
        found = has_filter(op->inputs[i]);
    return found;
}

static char *probe_joins(const Execution *exec, GHashTable *decided)
{
    if (exec->options.unoptimised || !has_filter(exec->query->root))
        return NULL;
    g_autoptr(Budget) budget = budget_new(PROBE_SECONDS, PROBE_BYTES);
    Probe probe = {.decided = decided};
    execution_init(&probe.exec, exec->query, exec->dataset, NULL, budget);
    constraints_install(&probe.exec);
    probe.context =
        (EvalContext){.exec = &probe.exec, .graph = exec->dataset->default_graph, .first_batch = 1};
    probe_filters(&probe, logical_from_algebra(&probe.exec, exec->query->root), NULL);
    char *text = probe.error.expr && budget_ok(budget)
                     ? type_error_describe(&probe.error, exec->query)
                     : NULL;
    execution_clear(&probe.exec);
    return text;
}

char *filter_errors_note(const Execution *exec)
{
    g_autoptr(GHashTable) decided = g_hash_table_new(NULL, NULL);
    for (const struct WatchedFilter *filter = exec->filters; filter; filter = filter->next) {
        FilterOutcome outcome = bound_expr_outcome(filter->bound_expr);
        if (outcome.is_decided)
            g_hash_table_add(decided, (void *)outcome.condition);
    }
    TypeError first = {0}; /* The list runs from the last that was planned. */
    for (const struct WatchedFilter *filter = exec->filters; filter; filter = filter->next) {
        FilterOutcome outcome = bound_expr_outcome(filter->bound_expr);
        if (outcome.error.expr && !g_hash_table_contains(decided, outcome.condition))
            first = outcome.error;
    }
    g_autofree char *text =
        first.expr ? type_error_describe(&first, exec->query) : probe_joins(exec, decided);
    return text ? g_strconcat("a FILTER raised a type error on every row: ", text, NULL) : NULL;
}
