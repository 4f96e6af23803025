#include "rewrite/containment/contain.h"

#include "engine/expr/evaluate.h"
#include "engine/syntax/print.h"
#include "rewrite/containment/chains.h"
#include "rewrite/containment/refute.h"

#define NO_VAR UINT32_MAX

typedef struct {
    bool varies, is_remote, is_sliced;
} Traits;

static bool mentions_now(const Expr *expr)
{
    for (size_t i = 0; i < expr->n_args; i++)
        if (mentions_now(expr->args[i]))
            return true;
    return expr->kind == EXPR_CALL && expr->function == FN_NOW;
}

static bool varies(const Expr *expr)
{
    return expr && (expr_is_volatile(expr) || mentions_now(expr));
}

static void note_traits(Op *op, void *data)
{
    Traits *traits = data;
    traits->is_remote |= op->kind == OP_SERVICE;
    traits->is_sliced |= op->kind == OP_SLICE;
    traits->varies |= varies(op->expr) || op->binds_path;
    for (size_t i = 0; i < op->n_aggregates; i++) {
        AggregateKind kind = op->aggregates[i].kind;
        traits->varies |= kind == AGGREGATE_SAMPLE || kind == AGGREGATE_GROUP_CONCAT ||
                          varies(op->aggregates[i].expr);
    }
}

static Traits traits_of(const Query *query)
{
    Traits traits = {0};
    op_walk(query->root, note_traits, &traits);
    return traits;
}

/* Why not even running the query on a graph would show anything, or NULL. */
static const char *refusal(const Query *query)
{
    Traits traits = traits_of(query);
    if (query->form != FORM_SELECT && query->form != FORM_ASK)
        return "a query that gives a graph, and no rows";
    if (query->n_from || query->n_from_named || query->n_from_queries)
        return "FROM";
    return traits.is_remote ? "SERVICE"
           : traits.varies  ? "a value that may change from run to run, such as RAND or SAMPLE"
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

static size_t count_bound(const Query *query, const Branch *branch)
{
    size_t count = 0;
    for (size_t i = 0; i < query->n_columns; i++)
        count += branch->bound[query->columns[i]];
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
static const Var *find_namesakes(const Problem *problem)
{
    const Query *left = problem->left;
    Var *namesakes = ARENA_NEW(problem->arena, Var, left->n_columns);
    for (size_t i = 0; i < left->n_columns; i++)
        namesakes[i] = column_called(problem->right, query_variable(left, left->columns[i])->name);
    return namesakes;
}

/* Bans the right query's branches that bind just the columns that `branch` of the left one does. */
static Ban ban_row(const Problem *problem, const Branch *branch, const Symbol *values,
                   Branches right, const Var *namesakes)
{
    const Query *left = problem->left;
    Symbol *row = ARENA_NEW(problem->arena, Symbol, problem->right->variables->len);
    Ban ban = {{0, ARENA_NEW(problem->arena, Branch *, right.count)}, row};
    for (size_t j = 0; j < left->n_columns; j++) {
        if (!branch->bound[left->columns[j]])
            continue;
        if (namesakes[j] == NO_VAR)
            return ban;
        row[namesakes[j]] = values[left->columns[j]];
    }
    size_t n_bound = count_bound(left, branch);
    for (size_t i = 0; i < right.count; i++) {
        bool fits = count_bound(problem->right, right.items[i]) == n_bound;
        for (size_t j = 0; fits && j < left->n_columns; j++)
            fits = !branch->bound[left->columns[j]] || right.items[i]->bound[namesakes[j]];
        if (fits)
            ban.branches.items[ban.branches.count++] = right.items[i];
    }
    return ban;
}

static bool prove(Problem *problem)
{
    Arena *arena = problem->arena;
    const Query *right = problem->right;
    Branches premises =
        normal_form(problem->left, without_slice(problem->left), arena, &problem->obstacle);
    const char *obstacle = NULL;
    Branches banned = normal_form(right, right->root, arena, &obstacle);
    if (obstacle) {
        problem->obstacle = problem->obstacle ? problem->obstacle : obstacle;
        banned.count = 0;
    }
    bool *columns = ARENA_NEW(arena, bool, right->variables->len);
    for (size_t i = 0; i < right->n_columns; i++)
        columns[right->columns[i]] = true;
    chains_note(problem, premises, NULL);
    chains_note(problem, banned, columns);

    const Var *namesakes = find_namesakes(problem);
    bool refuted = true;
    for (size_t i = 0; i < premises.count; i++) {
        g_autoptr(Premise) premise = premise_new(problem);
        const Symbol *values = premise_suppose(premise, premises.items[i], NULL);
        Ban ban = ban_row(problem, premises.items[i], values, banned, namesakes);
        g_array_prepend_val(premise->bans, ban);
        refuted &= refute(premise);
    }
    return refuted && !problem->obstacle;
}

static void decide(Problem *problem, bool right_is_sliced)
{
    Containment *result = problem->result;
    bool proved = prove(problem);
    if (result->answer == NOT_CONTAINED)
        return;
    if (problem->obstacle && !right_is_sliced && !traits_of(problem->right).is_sliced &&
        same_text(problem->left, problem->right))
        proved = true;
    if (proved && !right_is_sliced)
        result->answer = CONTAINED;
    else if (proved)
        result->reason = "LIMIT or OFFSET";
    else if (problem->obstacle)
        result->reason = problem->obstacle;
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
    /* Which rows a LIMIT keeps is open, so a row counts as missed only if it is without that. */
    Query whole = *right;
    whole.root = without_slice(right);
    Problem problem = {
        .theory = theory,
        .left = left,
        .right = &whole,
        .arena = arena,
        .values = arena_defer(arena, g_string_chunk_new(1024), (GDestroyNotify)g_string_chunk_free),
        .nonce = arena_defer(arena, g_uuid_string_random(), g_free),
        .excluded = new_list(arena),
        .chains = new_list(arena),
        .loose = new_table(arena),
        .words = new_table(arena),
        .above = new_table(arena),
        .result = result,
    };
    decide(&problem, whole.root != right->root);
    return budget_check(theory->budget, error);
}
