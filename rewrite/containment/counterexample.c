#include "rewrite/containment/counterexample.h"

#include "engine/base/text.h"
#include "engine/expr/value.h"
#include "engine/rdf/vocab.h"
#include "rewrite/containment/canonical_db.h"
#include "rewrite/containment/conditions.h"

enum {
    GUESSES = 48,
    MAX_ATTEMPTS = 2000, /* Past this, only the styles without guesses are tried. */
    TRIES_FOR_A_TERM = 12,
    MAX_TO_SHRINK = 64
};

typedef enum {
    STYLE_IRIS,    /* The easiest to read. */
    STYLE_WEAKEST, /* The canonical database. */
    STYLE_GUESSED, /* With terms near the queries' constants, and nulls that coincide. */
} Style;

typedef struct {
    const ContainmentProblem *problem;
    const CanonicalDb *db; /* NULL once the right query has run; it runs at the first left row. */
    GHashTable *rows;      /* The right query's. */
    const char **missed;
} RowComparison;

/* A row as a set of bindings. */
static char *row_key(const Query *query, const char *const *row)
{
    g_autoptr(GPtrArray) bindings = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < query->n_columns; i++)
        if (row[i])
            g_ptr_array_add(bindings, g_strconcat(query_variable(query, query->columns[i])->name,
                                                  "=", row[i], NULL));
    g_ptr_array_sort(bindings, text_order);
    g_ptr_array_add(bindings, NULL);
    return g_strjoinv("\n", (char **)bindings->pdata);
}

static bool keep_row(void *data, const char *const *row)
{
    const RowComparison *comparison = data;
    g_hash_table_add(comparison->rows, row_key(comparison->problem->right, row));
    return true;
}

static bool look_row_up(void *data, const char *const *row)
{
    RowComparison *comparison = data;
    const ContainmentProblem *problem = comparison->problem;
    if (comparison->db)
        canonical_db_query(g_steal_pointer(&comparison->db), problem->right, keep_row, comparison);
    g_autofree char *key = row_key(problem->left, row);
    if (g_hash_table_contains(comparison->rows, key))
        return true;
    comparison->missed = ARENA_NEW(problem->arena, const char *, problem->left->n_columns);
    for (size_t i = 0; i < problem->left->n_columns; i++)
        comparison->missed[i] = row[i] ? arena_strdup(problem->arena, row[i]) : NULL;
    return false;
}

/* A row that only the left query has on the graph, or NULL. */
static const char **missed_row(const ContainmentProblem *problem, const IdVec *triples)
{
    g_autoptr(CanonicalDb) db = canonical_db_new(problem->theory, triples, NULL, RULES_ALL);
    g_autoptr(GHashTable) rows = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    RowComparison comparison = {problem, db, rows};
    if (db)
        canonical_db_query(db, problem->left, look_row_up, &comparison);
    return comparison.missed;
}

/* Drops each triple that the difference does not need, and reports the rest. */
static void report(const ContainmentProblem *problem, IdVec *triples, const char **row)
{
    for (size_t at = triples->count <= 3 * MAX_TO_SHRINK ? triples->count : 0; at; at -= 3) {
        g_auto(IdVec) fewer = {.budget = triples->budget};
        idvec_append(&fewer, triples->ids, at - 3);
        idvec_append(&fewer, triples->ids + at, triples->count - at);
        const char **still = missed_row(problem, &fewer);
        if (still) {
            triples->count = 0;
            idvec_append(triples, fewer.ids, fewer.count);
            row = still;
        }
    }
    const char **terms = ARENA_NEW(problem->arena, const char *, triples->count);
    for (size_t i = 0; i < triples->count; i++)
        terms[i] =
            arena_strdup(problem->arena, dict_text(problem->theory->terms, triples->ids[i]).data);
    *problem->result = (Containment){
        .answer = NOT_CONTAINED, .n_triples = triples->count / 3, .triples = terms, .row = row};
}

static void add_number(ContainmentProblem *problem, GPtrArray *pool, double number, bool as_decimal)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    bool integral = !as_decimal && number == (double)(gint64)number;
    g_ascii_formatd(digits, sizeof digits, integral ? "%.0f" : "%.6f", number);
    g_autofree char *term =
        g_strdup_printf("\"%s\"^^%s", digits, integral ? XSD("integer") : XSD("decimal"));
    g_ptr_array_add(pool, (char *)problem_symbol(problem, term));
}

typedef struct {
    ContainmentProblem *problem;
    GPtrArray *pool;
} TermPool;

static void pool_expr(const TermPool *pool, const Expr *expr)
{
    /* An offset of 0 gives another term with the same value. */
    static const double offsets[] = {-1, -0.001, 0, 0.001, 1};
    double number = 0;
    if (expr->kind == EXPR_TERM)
        g_ptr_array_add(pool->pool, (char *)problem_symbol(pool->problem, expr->term));
    if (expr->kind == EXPR_TERM && term_numeric_value(span_of(expr->term), &number) &&
        ABS(number) < 1e12)
        for (size_t i = 0; i < G_N_ELEMENTS(offsets); i++)
            add_number(pool->problem, pool->pool, number + offsets[i], offsets[i] == 0);
    for (size_t i = 0; i < expr->n_args; i++)
        pool_expr(pool, expr->args[i]);
}

static void pool_op(Op *op, void *data)
{
    if (op->expr)
        pool_expr(data, op->expr);
}

/* Terms that may tell the conditions of the two queries apart. */
static GPtrArray *make_pool(ContainmentProblem *problem)
{
    static const char *const usual[] = {"\"a\"", "\"a\"@en", "\"1\"^^" XSD("integer"),
                                        "\"2\"^^" XSD("integer"), "_:b"};
    TermPool pool = {problem, g_ptr_array_new()};
    for (size_t i = 0; i < G_N_ELEMENTS(usual); i++)
        g_ptr_array_add(pool.pool, (char *)problem_symbol(problem, usual[i]));
    op_walk(problem->left->root, pool_op, &pool);
    op_walk(problem->right->root, pool_op, &pool);
    return pool.pool;
}

static Symbol fresh_term(const TableauBranch *tableau, const LabelledNull *null, Style style,
                         GHashTable *taken)
{
    bool plain = null->name && g_str_is_ascii(null->name);
    g_autofree char *name = g_strdup(plain ? null->name : "n1");
    for (unsigned i = 2; g_hash_table_contains(taken, name); i++) {
        g_free(name);
        name = g_strdup_printf("%s%u", plain ? null->name : "n", i);
    }
    g_hash_table_add(taken, g_strdup(name));
    unsigned kinds = style != STYLE_WEAKEST && (null->kinds & TERM_IRI) ? TERM_IRI : null->kinds;
    g_autofree char *term = kinds & TERM_LITERAL ? g_strdup_printf("\"%s?\"", name)
                            : kinds & TERM_BLANK
                                ? g_strdup_printf("_:%s_", name)
                                : g_strdup_printf("<" COUNTEREXAMPLE_NS "%s>", name);
    return problem_symbol(tableau->problem, term);
}

/* Gives the null a term from the pool, if it finds one that keeps the conditions satisfiable. */
static bool guess(TableauBranch *tableau, LabelledNull *null, const GPtrArray *pool, GRand *rand)
{
    for (int i = 0; i < TRIES_FOR_A_TERM; i++) {
        null->same_as = pool->pdata[g_rand_int_range(rand, 0, (int)pool->len)];
        if ((term_kind(null->same_as) & null->kinds) && !conditions_conflict(tableau))
            return true;
    }
    null->same_as = NULL;
    return false;
}

static void choose_terms(TableauBranch *tableau, Style style, const GPtrArray *constants,
                         GRand *rand)
{
    g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) pool = g_ptr_array_copy((GPtrArray *)constants, NULL, NULL);
    for (guint i = 0; i < tableau->gaps->len; i++) {
        PathGap gap = g_array_index(tableau->gaps, PathGap, i);
        tableau_equate(tableau, gap.from, gap.to);
    }
    for (guint i = 0; i < tableau->nulls->len; i++) {
        LabelledNull *null = &g_array_index(tableau->nulls, LabelledNull, i);
        int percent = null->kinds & TERM_LITERAL ? 80 : 25;
        if (null->same_as || (style == STYLE_GUESSED && g_rand_int_range(rand, 0, 100) < percent &&
                              guess(tableau, null, pool, rand)))
            continue;
        null->same_as = fresh_term(tableau, null, style, taken);
        g_ptr_array_add(pool, (char *)null->same_as);
    }
}

/* Returns false if one of the facts is no RDF triple. */
static bool add_facts(const TableauBranch *tableau, const GArray *facts, IdVec *triples)
{
    const Theory *theory = tableau->problem->theory;
    for (guint i = 0; i < facts->len; i++) {
        Symbol terms[3];
        for (size_t place = 0; place < 3; place++) {
            terms[place] =
                tableau_resolve(tableau, g_array_index(facts, SymbolTriple, i).terms[place]);
            idvec_push(triples, dict_intern(theory->terms, span_of(terms[place]), theory->budget));
        }
        if (term_kind(terms[0]) == TERM_LITERAL || term_kind(terms[1]) != TERM_IRI)
            return false;
    }
    return true;
}

void counterexample_try(const TableauBranch *tableau)
{
    ContainmentProblem *problem = tableau->problem;
    g_autoptr(GPtrArray) pool = make_pool(problem);
    g_autoptr(GRand) rand = g_rand_new_with_seed((guint32)problem->n_cases);
    for (int attempt = 0; attempt < STYLE_GUESSED + GUESSES; attempt++) {
        if ((attempt >= STYLE_GUESSED && ++problem->n_attempts > MAX_ATTEMPTS) ||
            !budget_ok(problem->theory->budget))
            return;
        g_autoptr(TableauBranch) chosen = tableau_copy(tableau);
        g_auto(IdVec) triples = {.budget = problem->theory->budget};
        choose_terms(chosen, MIN(attempt, STYLE_GUESSED), pool, rand);
        bool is_rdf = add_facts(chosen, chosen->triples, &triples) &&
                      add_facts(chosen, chosen->words, &triples);
        const char **row = is_rdf ? missed_row(problem, &triples) : NULL;
        if (row) {
            report(problem, &triples, row);
            return;
        }
    }
}
