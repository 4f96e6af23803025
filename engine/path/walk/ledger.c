#include "engine/path/walk/ledger.h"

#include "engine/expr/evaluate.h"
#include "engine/expr/value.h"

#include <stdlib.h>

typedef struct {
    Number sum;
    int64_t count;
} Total;

/* A part of a condition that says `total < limit` or `total <= limit`. */
typedef struct {
    size_t total;
    Number limit;
    bool strict;
} Bound;

struct Account {
    const PathAggregates *tally;
    size_t first;     /* Its first total within an entry. */
    IdVec *solutions; /* Distinct rows of a term and its summands, sorted. */
    IdVec *terms;     /* The term of each row. */
    bool *only_grows; /* For each total. */
    GArray *bounds;   /* Of Bound, on totals that only grow. */
    Program *program; /* The condition, unless the bounds say it all. */
};

struct Ledger {
    PathContext *scope;
    GPtrArray *accounts;
    Evaluator *evaluator; /* Made on first use. */
    const Id **columns;   /* By variable, for the evaluator. */
    Scratch constants;    /* For the long numbers among the bounds. */
    Scratch sums;

    size_t width;
    uint32_t count;
    Total *totals;
    size_t bytes;
};

static void ledger_clear(void *data)
{
    Ledger *ledger = data;
    g_ptr_array_unref(ledger->accounts);
    g_clear_pointer(&ledger->evaluator, evaluator_free);
    scratch_clear(&ledger->constants);
    scratch_clear(&ledger->sums);
    budget_realloc(ledger->scope->budget, ledger->totals, ledger->bytes, 0);
}

Ledger *ledger_new(PathContext *scope)
{
    Ledger *ledger = ARENA_NEW(scope->arena, Ledger, 1);
    *ledger = (Ledger){scope, g_ptr_array_new(), .constants.budget = scope->budget,
                       .sums.budget = scope->budget};
    return arena_defer(scope->arena, ledger, ledger_clear);
}

static Value value_of(Ledger *ledger, Id id)
{
    Value value;
    value_read_id(&value, ledger->scope->context->terms, id, &ledger->sums);
    return value;
}

/* Brings a solution's values into one form for each effect, and notes those that are negative.
 * Returns false if one that must be a number is not. */
static bool normalise(Ledger *ledger, Account *account, Id *row)
{
    const Number zero = number_of_integer(0);
    for (size_t i = 0; i < account->tally->n_totals; i++) {
        const Aggregate *total = &account->tally->totals[i];
        Id *summand = &row[1 + i];
        if (total->kind == AGGREGATE_COUNT) {
            *summand = !total->expr || *summand != NO_ID;
            continue;
        }
        Value value = value_of(ledger, *summand);
        if (value.kind != VALUE_NUMBER)
            return false;
        Order sign = number_compare(&value.number, &zero);
        account->only_grows[i] &= sign == ORDER_GREATER || sign == ORDER_EQUAL;
    }
    return true;
}

static int compare_rows(const void *a, const void *b, void *width)
{
    const Id *first = a;
    const Id *second = b;
    for (size_t i = 0; i < GPOINTER_TO_SIZE(width); i++)
        if (first[i] != second[i])
            return first[i] < second[i] ? -1 : 1;
    return 0;
}

static void list_solutions(Ledger *ledger, Account *account, const Test *test)
{
    PathContext *scope = ledger->scope;
    size_t width = 1 + test->aggregates->n_totals;
    IdVec *rows = account->solutions = path_context_new_vec(scope);
    IdVec *terms = account->terms = path_context_new_vec(scope);
    scope->context->list_solutions(scope->context->data, test, scope->graph, rows);
    size_t count = 0;
    for (size_t at = 0; at < rows->count && path_context_spend(scope, LOOKUP_WORK); at += width)
        if (normalise(ledger, account, rows->ids + at))
            memmove(rows->ids + count++ * width, rows->ids + at, width * sizeof(Id));
    if (count)
        qsort_r(rows->ids, count, width * sizeof(Id), compare_rows, GSIZE_TO_POINTER(width));
    for (size_t i = 0; i < count; i++) {
        const Id *row = rows->ids + i * width;
        Id *kept = rows->ids + terms->count * width;
        if (terms->count && compare_rows(kept - width, row, GSIZE_TO_POINTER(width)) == 0)
            continue;
        memmove(kept, row, width * sizeof(Id));
        idvec_push(terms, *kept);
    }
}

static bool add_bound(Ledger *ledger, Account *account, const Expr *total, const Expr *limit,
                      bool strict)
{
    if (total->kind != EXPR_VARIABLE || limit->kind != EXPR_TERM)
        return false;
    Value value;
    value_read(&value, span_of(limit->term), &ledger->constants);
    size_t i = 0;
    while (account->tally->totals[i].result != total->var)
        i++;
    if (value.kind != VALUE_NUMBER || !account->only_grows[i])
        return false;
    Bound bound = {i, value.number, strict};
    g_array_append_val(account->bounds, bound);
    return true;
}

/* Returns whether the condition is nothing but upper bounds. */
static bool find_bounds(Ledger *ledger, Account *account, const Expr *condition)
{
    if (condition->kind != EXPR_CALL)
        return false;
    Function function = condition->function;
    Expr *const *args = condition->args;
    if (function == FN_LESS || function == FN_LESS_OR_EQUAL)
        return add_bound(ledger, account, args[0], args[1], function == FN_LESS);
    if (function == FN_GREATER || function == FN_GREATER_OR_EQUAL)
        return add_bound(ledger, account, args[1], args[0], function == FN_GREATER);
    if (function == FN_EQUAL && !add_bound(ledger, account, args[0], args[1], false))
        add_bound(ledger, account, args[1], args[0], false);
    bool only_bounds = function == FN_AND;
    for (size_t i = 0; function == FN_AND && i < condition->n_args; i++)
        only_bounds &= find_bounds(ledger, account, args[i]);
    return only_bounds;
}

static void compile_condition(Ledger *ledger, Account *account)
{
    PathContext *scope = ledger->scope;
    const Query *query = scope->context->query;
    if (!ledger->evaluator) {
        ledger->evaluator = evaluator_new(query, scope->context->terms, scope->budget);
        ledger->columns = ARENA_NEW(scope->arena, const Id *, query->variables->len);
    }
    GError *error = NULL;
    account->program =
        evaluator_compile(ledger->evaluator, account->tally->condition, NULL, NULL, &error);
    if (!account->program)
        budget_fail(scope->budget, error);
}

Account *ledger_open(Ledger *ledger, const Test *test)
{
    for (guint i = 0; i < ledger->accounts->len; i++)
        if (((Account *)ledger->accounts->pdata[i])->tally == test->aggregates)
            return ledger->accounts->pdata[i];
    Arena *arena = ledger->scope->arena;
    const PathAggregates *tally = test->aggregates;
    Account *account = ARENA_NEW(arena, Account, 1);
    *account =
        (Account){tally, ledger->width, .only_grows = ARENA_NEW(arena, bool, tally->n_totals),
                  .bounds = g_array_new(FALSE, FALSE, sizeof(Bound))};
    arena_defer(arena, account->bounds, (GDestroyNotify)g_array_unref);
    for (size_t i = 0; i < tally->n_totals; i++)
        account->only_grows[i] = tally->totals[i].kind != AGGREGATE_AVG;
    list_solutions(ledger, account, test);
    if (!find_bounds(ledger, account, tally->condition))
        compile_condition(ledger, account);
    ledger->width += tally->n_totals;
    g_ptr_array_add(ledger->accounts, account);
    return account;
}

static Total *entry_at(const Ledger *ledger, uint32_t entry)
{
    return ledger->totals + entry * ledger->width;
}

/* Room for one more entry, which does not count yet. */
static Total *draft_entry(Ledger *ledger)
{
    size_t needed = (ledger->count + 1) * ledger->width * sizeof(Total);
    if (needed > ledger->bytes) {
        ledger->totals =
            budget_realloc(ledger->scope->budget, ledger->totals, ledger->bytes, 2 * needed);
        ledger->bytes = 2 * needed;
    }
    return entry_at(ledger, ledger->count);
}

void ledger_reset(Ledger *ledger)
{
    scratch_reset(&ledger->sums);
    ledger->count = 0;
    for (size_t i = 0; i < ledger->width; i++)
        draft_entry(ledger)[i] = (Total){number_of_integer(0), 0};
    ledger->count = 1;
}

void ledger_truncate(Ledger *ledger, uint32_t count)
{
    ledger->count = count;
}

uint32_t ledger_count(const Ledger *ledger)
{
    return ledger->count;
}

static bool is_within_bounds(const Account *account, const Total *entry)
{
    for (guint i = 0; i < account->bounds->len; i++) {
        const Bound *bound = &g_array_index(account->bounds, Bound, i);
        Order order = number_compare(&entry[account->first + bound->total].sum, &bound->limit);
        if (order != ORDER_LESS && (bound->strict || order != ORDER_EQUAL))
            return false;
    }
    return true;
}

static bool add_summands(Ledger *ledger, const Account *account, Total *entry, const Id *summands)
{
    for (size_t i = 0; i < account->tally->n_totals; i++) {
        Total *total = &entry[account->first + i];
        Number summand = account->tally->totals[i].kind == AGGREGATE_COUNT
                             ? number_of_integer(summands[i])
                             : value_of(ledger, summands[i]).number;
        total->count++;
        if (!number_add(&total->sum, &summand, &ledger->sums, &total->sum))
            return false;
    }
    return true;
}

void ledger_post(Ledger *ledger, const Account *account, uint32_t entry, Id term)
{
    const IdVec *terms = account->terms;
    size_t width = 1 + account->tally->n_totals;
    for (size_t row = ids_lower_bound(terms->ids, 0, terms->count, term);
         row < terms->count && terms->ids[row] == term; row++) {
        Total *draft = draft_entry(ledger);
        memcpy(draft, entry_at(ledger, entry), ledger->width * sizeof(Total));
        if (add_summands(ledger, account, draft, account->solutions->ids + row * width + 1) &&
            is_within_bounds(account, draft))
            ledger->count++;
    }
}

/* The average of nothing is 0, as in SPARQL. */
static Id result_of(Ledger *ledger, AggregateKind kind, const Total *total, Scratch *scratch)
{
    Value value = value_of_number(total->sum);
    Number count = number_of_integer(total->count);
    if (kind == AGGREGATE_AVG && total->count &&
        !number_divide(&total->sum, &count, scratch, &value.number))
        return NO_ID;
    return value_intern(&value, ledger->scope->context->terms, scratch);
}

static bool meets_condition(Ledger *ledger, const Account *account, const Total *entry)
{
    const PathAggregates *tally = account->tally;
    g_auto(Scratch) scratch = {.budget = ledger->scope->budget};
    g_autofree Id *results = g_new(Id, tally->n_totals);
    for (size_t i = 0; i < tally->n_totals; i++) {
        results[i] = result_of(ledger, tally->totals[i].kind, &entry[account->first + i], &scratch);
        ledger->columns[tally->totals[i].result] = &results[i];
    }
    uint32_t kept;
    return program_filter(account->program, ledger->columns, 1, &kept) > 0;
}

bool ledger_balances(Ledger *ledger, uint32_t entry)
{
    for (guint i = 0; i < ledger->accounts->len; i++) {
        const Account *account = ledger->accounts->pdata[i];
        const Total *totals = entry_at(ledger, entry);
        if (!is_within_bounds(account, totals) ||
            (account->program && !meets_condition(ledger, account, totals)))
            return false;
    }
    return true;
}

bool ledger_prefers_less(const Ledger *ledger)
{
    for (guint i = 0; i < ledger->accounts->len; i++)
        if (((const Account *)ledger->accounts->pdata[i])->program)
            return false;
    return true;
}

bool ledger_is_at_most(const Ledger *ledger, uint32_t entry, uint32_t other)
{
    for (size_t i = 0; i < ledger->width; i++)
        if (number_compare(&entry_at(ledger, entry)[i].sum, &entry_at(ledger, other)[i].sum) ==
            ORDER_GREATER)
            return false;
    return true;
}

double ledger_cost(const Ledger *ledger, uint32_t entry)
{
    return ledger->width ? number_to_double(&entry_at(ledger, entry)->sum) : 0;
}
