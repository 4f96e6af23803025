#include "rewrite/containment/contain.h"

#include "engine/expr/evaluate.h"
#include "engine/syntax/print.h"
#include "rewrite/containment/assume.h"
#include "rewrite/containment/chains.h"
#include "rewrite/containment/refute.h"

#define NO_VAR UINT32_MAX

typedef struct {
    bool nondeterministic, is_remote, is_sliced;
} QueryTraits;

static bool mentions_now(const Expr *expr)
{
    for (size_t i = 0; i < expr->n_args; i++)
        if (mentions_now(expr->args[i]))
            return true;
    return expr->kind == EXPR_CALL && expr->function == FN_NOW;
}

static bool is_nondeterministic(const Expr *expr)
{
    return expr && (expr_is_volatile(expr) || mentions_now(expr));
}

static void note_traits(Op *op, void *data)
{
    QueryTraits *traits = data;
    traits->is_remote |= op->kind == OP_SERVICE;
    traits->is_sliced |= op->kind == OP_SLICE;
    traits->nondeterministic |= is_nondeterministic(op->expr) || op->binds_path;
    for (size_t i = 0; i < op->n_aggregates; i++) {
        AggregateKind kind = op->aggregates[i].kind;
        traits->nondeterministic |= kind == AGGREGATE_SAMPLE || kind == AGGREGATE_GROUP_CONCAT ||
                                    is_nondeterministic(op->aggregates[i].expr);
    }
}

static QueryTraits traits_of(const Query *query)
{
    QueryTraits traits = {0};
    op_walk(query->root, note_traits, &traits);
    return traits;
}

/* Why the query is outside the scope of both proofs and counterexamples, or NULL. */
static const char *refusal(const Query *query)
{
    QueryTraits traits = traits_of(query);
    if (query->form != FORM_SELECT && query->form != FORM_ASK)
        return "a query that gives a graph, and no rows";
    if (query->n_from || query->n_from_named || query->n_from_queries)
        return "FROM";
    return traits.is_remote ? "SERVICE"
           : traits.nondeterministic
               ? "a value that may change from run to run, such as RAND or SAMPLE"
               : NULL;
}

static bool same_text(const Query *left, const Query *right)
{
    for (Dialect dialect = DIALECT_SPARQL; dialect <= DIALECT_RPL; dialect++) {
        g_autofree char *a = print_query(left, dialect, NULL);
        g_autofree char *b = print_query(right, dialect, NULL);
        if (a && b)
            return g_str_equal(a, b);
    }
    return false;
}

static Op *without_slice(const Query *query)
{
    return query->root->kind == OP_SLICE ? query->root->inputs[0] : query->root;
}

static size_t count_bound(const Query *query, const Disjunct *disjunct)
{
    size_t count = 0;
    for (size_t i = 0; i < query->n_columns; i++)
        count += disjunct->bound[query->columns[i]];
    return count;
}

static Var column_called(const Query *query, const char *name)
{
    for (size_t i = 0; i < query->n_columns; i++)
        if (g_str_equal(query_variable(query, query->columns[i])->name, name))
            return query->columns[i];
    return NO_VAR;
}

/* For each column of the left query, the right one's of the same name, or NO_VAR. */
static const Var *match_columns(const ContainmentProblem *problem)
{
    const Query *left = problem->left;
    Var *right_columns = ARENA_NEW(problem->arena, Var, left->n_columns);
    for (size_t i = 0; i < left->n_columns; i++)
        right_columns[i] =
            column_called(problem->right, query_variable(left, left->columns[i])->name);
    return right_columns;
}

/* The constraint that the right query lacks this row. Only its disjuncts that bind the same columns
 * as the left query's `disjunct` could give the row. */
static NegativeConstraint forbid_row(const ContainmentProblem *problem, const Disjunct *disjunct,
                                     const Symbol *values, Dnf right, const Var *right_columns)
{
    const Query *left = problem->left;
    Symbol *row = ARENA_NEW(problem->arena, Symbol, problem->right->variables->len);
    NegativeConstraint constraint = {{0, ARENA_NEW(problem->arena, Disjunct *, right.count)}, row};
    for (size_t j = 0; j < left->n_columns; j++) {
        if (!disjunct->bound[left->columns[j]])
            continue;
        if (right_columns[j] == NO_VAR)
            return constraint;
        row[right_columns[j]] = values[left->columns[j]];
    }
    size_t n_bound = count_bound(left, disjunct);
    for (size_t i = 0; i < right.count; i++) {
        bool fits = count_bound(problem->right, right.items[i]) == n_bound;
        for (size_t j = 0; fits && j < left->n_columns; j++)
            fits = !disjunct->bound[left->columns[j]] || right.items[i]->bound[right_columns[j]];
        if (fits)
            constraint.dnf.items[constraint.dnf.count++] = right.items[i];
    }
    return constraint;
}

static bool prove(ContainmentProblem *problem)
{
    Arena *arena = problem->arena;
    const Query *right = problem->right;
    Dnf left_dnf =
        normal_form(problem->left, without_slice(problem->left), arena, &problem->unsupported);
    const char *unsupported = NULL;
    Dnf right_dnf = normal_form(right, right->root, arena, &unsupported);
    if (unsupported) {
        problem->unsupported = problem->unsupported ? problem->unsupported : unsupported;
        right_dnf.count = 0;
    }
    bool *columns = ARENA_NEW(arena, bool, right->variables->len);
    for (size_t i = 0; i < right->n_columns; i++)
        columns[right->columns[i]] = true;
    chains_collect(problem, left_dnf, NULL);
    chains_collect(problem, right_dnf, columns);

    const Var *right_columns = match_columns(problem);
    bool refuted = true;
    for (size_t i = 0; i < left_dnf.count; i++) {
        g_autoptr(TableauBranch) tableau = tableau_new(problem);
        const Symbol *values = assume_disjunct(tableau, left_dnf.items[i], NULL);
        NegativeConstraint constraint =
            forbid_row(problem, left_dnf.items[i], values, right_dnf, right_columns);
        g_array_prepend_val(tableau->constraints, constraint);
        refuted &= refute(tableau);
    }
    return refuted && !problem->unsupported;
}

static void decide(ContainmentProblem *problem, bool right_is_sliced)
{
    Containment *result = problem->result;
    bool proved = prove(problem);
    if (result->answer == NOT_CONTAINED)
        return;
    if (problem->unsupported && !right_is_sliced && !traits_of(problem->right).is_sliced &&
        same_text(problem->left, problem->right))
        proved = true;
    if (proved && !right_is_sliced)
        result->answer = CONTAINED;
    else if (proved)
        result->reason = "LIMIT or OFFSET";
    else if (problem->unsupported)
        result->reason = problem->unsupported;
    else
        result->reason = "a FILTER, a negation, or a path beside other patterns or under rules, "
                         "for which there is neither a proof nor a counterexample";
}

static GHashTable *new_table(Arena *arena)
{
    return arena_defer(arena, g_hash_table_new(NULL, NULL), (GDestroyNotify)g_hash_table_unref);
}

static GPtrArray *new_list(Arena *arena)
{
    return arena_defer(arena, g_ptr_array_new(), (GDestroyNotify)g_ptr_array_unref);
}

bool containment_decide(const Query *left, const Query *right, const Theory *theory, Arena *arena,
                        Containment *result, GError **error)
{
    const char *reason = refusal(left);
    *result = (Containment){CONTAINMENT_UNKNOWN, reason ? reason : refusal(right)};
    if (result->reason)
        return true;
    /* Which rows a LIMIT keeps is unspecified, so a row counts as missing only if the right query
     * lacks it without its LIMIT. */
    Query unsliced = *right;
    unsliced.root = without_slice(right);
    ContainmentProblem problem = {
        .theory = theory,
        .left = left,
        .right = &unsliced,
        .arena = arena,
        .values = arena_defer(arena, g_string_chunk_new(1024), (GDestroyNotify)g_string_chunk_free),
        .nonce = arena_defer(arena, g_uuid_string_random(), g_free),
        .excluded = new_list(arena),
        .chains = new_list(arena),
        .interior = new_table(arena),
        .words = new_table(arena),
        .super_properties = new_table(arena),
        .result = result,
    };
    decide(&problem, unsliced.root != right->root);
    return budget_check(theory->budget, error);
}
