#include "tests/exec/naive.h"

#include "engine/expr/aggregate.h"
#include "engine/expr/order.h"
#include "tests/support/isomorphic.h"

enum {
    SOLUTIONS_MAX = 20000
};

typedef struct {
    const Dataset *dataset;
    size_t n_vars;
    Arena *arena;
    Dict *terms;
    Evaluator *evaluator;
    size_t n_solutions; /* Made so far. */
} Naive;

/* A solution has an id for each of the query's variables. */
typedef struct {
    Naive *naive;
    const Graph *graph;
    const Id *substituted; /* A solution whose variables stand for constants. */
} Context;

typedef GPtrArray List;

static List *evaluate(const Context *context, const Op *op);

static void free_list(void *list)
{
    g_ptr_array_unref(list);
}

static List *list_new(const Context *context)
{
    return arena_defer(context->naive->arena, g_ptr_array_new(), free_list);
}

static void list_add(const Context *context, List *list, const Id *solution)
{
    if (solution && ++context->naive->n_solutions < SOLUTIONS_MAX)
        g_ptr_array_add(list, (void *)solution);
}

static Id *solution_new(const Context *context)
{
    return ARENA_NEW(context->naive->arena, Id, context->naive->n_vars);
}

static bool compatible(const Context *context, const Id *a, const Id *b)
{
    for (size_t v = 0; v < context->naive->n_vars; v++)
        if (a[v] && b[v] && a[v] != b[v])
            return false;
    return true;
}

/* NULL unless the two are compatible. */
static Id *merge(const Context *context, const Id *a, const Id *b)
{
    if (!compatible(context, a, b))
        return NULL;
    Id *merged = solution_new(context);
    for (size_t v = 0; v < context->naive->n_vars; v++)
        merged[v] = a[v] ? a[v] : b[v];
    return merged;
}

static Id intern(const Context *context, const char *term)
{
    return term ? dict_intern(context->naive->terms, span_of(term), NULL) : NO_ID;
}

static Id constant_of(const Context *context, VarOrTerm slot)
{
    return slot.term ? intern(context, slot.term) : context->substituted[slot.var];
}

/* Makes the slot of `solution` match `value`. NULL if it cannot, and for NULL. */
static Id *unify(const Context *context, Id *solution, VarOrTerm slot, Id value)
{
    if (!solution || !value)
        return solution;
    Id known = constant_of(context, slot);
    if (!known && !solution[slot.var])
        solution[slot.var] = value;
    return (known ? known : solution[slot.var]) == value ? solution : NULL;
}

/* Expressions. */

static bool decide_exists(void *data, const Expr *exists, const Id *const *columns, size_t row)
{
    Context inner = *(const Context *)data;
    Id *substituted = solution_new(&inner);
    for (size_t v = 0; v < inner.naive->n_vars; v++)
        substituted[v] = columns[v][row];
    inner.substituted = substituted;
    return evaluate(&inner, exists->pattern)->len > 0;
}

/* The value, or for a condition whether it holds. */
static Id compute(const Context *context, const Expr *expr, const Id *solution, bool condition)
{
    const Id *values = merge(context, solution, context->substituted);
    const Id **columns = ARENA_NEW(context->naive->arena, const Id *, context->naive->n_vars);
    for (size_t v = 0; v < context->naive->n_vars; v++)
        columns[v] = &values[v];
    Program *program =
        evaluator_compile(context->naive->evaluator, expr, decide_exists, (void *)context, NULL);
    context->naive->n_solutions += 4;
    Id result = NO_ID;
    if (condition)
        return (Id)program_filter(program, columns, 1, &result);
    program_evaluate(program, columns, 1, &result);
    return result;
}

/* Patterns. */

static GArray *list_triples(const Graph *graph)
{
    GArray *triples = g_array_new(FALSE, FALSE, sizeof(Triple));
    for (size_t l = 0; l < graph->n_layers; l++) {
        const Index *spo = &graph->layers[l]->spo;
        for (uint32_t k = 0; k < spo->n_keys; k++)
            for (uint32_t i = spo->offsets[k]; i < spo->offsets[k + 1]; i++)
                g_array_append_vals(triples,
                                    &(Triple){index_key(spo, k), spo->second[i], spo->third[i]}, 1);
    }
    return triples;
}

static void match_triple(const Context *context, const Op *op, List *out)
{
    g_autoptr(GArray) triples = list_triples(context->graph);
    for (size_t i = 0; i < triples->len; i++) {
        Triple triple = g_array_index(triples, Triple, i);
        Id *solution = unify(context, solution_new(context), op->s, triple.s);
        solution = unify(context, solution, op->p, triple.p);
        list_add(context, out, unify(context, solution, op->o, triple.o));
    }
}

static void match_path(const Context *context, const Op *op, List *out)
{
    Id predicate = intern(context, op->path->parts[0]->test->terms[0]);
    Id ends[] = {constant_of(context, op->s), constant_of(context, op->o)};
    size_t n = dict_end(context->naive->terms);
    g_autofree bool *pairs = g_new0(bool, n *n);
    bool stays = op->path->kind != PATH_PLUS;
    pairs[ends[0] * (n + 1)] = pairs[ends[1] * (n + 1)] = stays;
    g_autoptr(GArray) triples = list_triples(context->graph);
    for (size_t i = 0; i < triples->len; i++) {
        Triple triple = g_array_index(triples, Triple, i);
        pairs[triple.s * (n + 1)] |= stays;
        pairs[triple.o * (n + 1)] |= stays;
        pairs[triple.s * n + triple.o] |= triple.p == predicate;
    }
    for (size_t via = 1; via < n && op->path->kind != PATH_OPTIONAL; via++)
        for (size_t s = 1; s < n; s++)
            for (size_t o = 1; o < n && pairs[s * n + via]; o++)
                pairs[s * n + o] |= pairs[via * n + o];
    for (Id s = 1; s < n; s++)
        for (Id o = 1; o < n; o++)
            if (pairs[s * n + o])
                list_add(context, out,
                         unify(context, unify(context, solution_new(context), op->s, s), op->o, o));
}

/* Operators. */

static void join(const Context *context, const Op *op, List *out)
{
    List *left = list_new(context);
    list_add(context, left, solution_new(context));
    for (size_t i = 0; i < op->n_inputs; i++) {
        List *right = evaluate(context, op->inputs[i]);
        List *joined = list_new(context);
        for (size_t a = 0; a < left->len && context->naive->n_solutions < SOLUTIONS_MAX; a++)
            for (size_t b = 0; b < right->len; b++)
                list_add(context, joined, merge(context, left->pdata[a], right->pdata[b]));
        left = joined;
    }
    g_ptr_array_extend(out, left, NULL, NULL);
}

static void unite(const Context *context, const Op *op, List *out)
{
    for (size_t i = 0; i < op->n_inputs; i++)
        g_ptr_array_extend(out, evaluate(context, op->inputs[i]), NULL, NULL);
}

static void left_join(const Context *context, const Op *op, List *out)
{
    List *left = evaluate(context, op->inputs[0]);
    List *right = evaluate(context, op->inputs[1]);
    for (size_t a = 0; a < left->len; a++) {
        size_t before = out->len;
        for (size_t b = 0; b < right->len && context->naive->n_solutions < SOLUTIONS_MAX; b++) {
            const Id *merged = merge(context, left->pdata[a], right->pdata[b]);
            if (merged && (!op->expr || compute(context, op->expr, merged, true)))
                list_add(context, out, merged);
        }
        if (out->len == before)
            list_add(context, out, left->pdata[a]);
    }
}

static bool removes(const Context *context, const Id *a, const Id *b)
{
    bool shared = false;
    for (size_t v = 0; v < context->naive->n_vars; v++)
        shared |= a[v] && b[v];
    return shared && compatible(context, a, b);
}

static void minus(const Context *context, const Op *op, List *out)
{
    List *left = evaluate(context, op->inputs[0]);
    List *right = evaluate(context, op->inputs[1]);
    for (size_t a = 0; a < left->len; a++) {
        size_t b = 0;
        while (b < right->len && !removes(context, left->pdata[a], right->pdata[b]))
            b++;
        if (b == right->len)
            list_add(context, out, left->pdata[a]);
    }
}

static void filter(const Context *context, const Op *op, List *out)
{
    List *input = evaluate(context, op->inputs[0]);
    for (size_t i = 0; i < input->len; i++)
        if (compute(context, op->expr, input->pdata[i], true))
            list_add(context, out, input->pdata[i]);
}

static void extend(const Context *context, const Op *op, List *out)
{
    List *input = evaluate(context, op->inputs[0]);
    for (size_t i = 0; i < input->len; i++)
        list_add(context, out,
                 unify(context, input->pdata[i], (VarOrTerm){.var = op->var},
                       compute(context, op->expr, input->pdata[i], false)));
}

static void values(const Context *context, const Op *op, List *out)
{
    for (size_t row = 0; row < op->n_rows; row++) {
        Id *solution = solution_new(context);
        for (size_t v = 0; v < op->n_vars; v++)
            solution = unify(context, solution, (VarOrTerm){.var = op->vars[v]},
                             intern(context, op->cells[row * op->n_vars + v]));
        list_add(context, out, solution);
    }
}

static void graph(const Context *context, const Op *op, List *out)
{
    const Dataset *dataset = context->naive->dataset;
    for (size_t g = 0; g < dataset->n_named; g++) {
        List *input = evaluate(&(Context){context->naive, dataset->named[g], context->substituted},
                               op->inputs[0]);
        for (size_t i = 0; i < input->len; i++)
            list_add(context, out, unify(context, input->pdata[i], op->name, dataset->names[g]));
    }
}

static Id *restricted(const Context *context, const Id *solution, const Var *vars, size_t count)
{
    Id *result = solution_new(context);
    for (size_t v = 0; v < count; v++)
        result[vars[v]] = solution[vars[v]];
    return result;
}

static bool same(const Context *context, const Id *a, const Id *b)
{
    return memcmp(a, b, context->naive->n_vars * sizeof(Id)) == 0;
}

/* Returns whether the solution is new. */
static bool add_once(const Context *context, List *list, const Id *solution)
{
    for (size_t i = 0; i < list->len; i++)
        if (same(context, list->pdata[i], solution))
            return false;
    list_add(context, list, solution);
    return true;
}

static Id aggregate(const Context *context, const Op *op, const Aggregate *what, const List *group)
{
    Aggregator *aggregator = aggregator_new(context->naive->evaluator, what);
    List *seen = list_new(context);
    for (size_t i = 0; i < group->len; i++) {
        Id *value = restricted(context, group->pdata[i], op->star, what->expr ? 0 : op->n_star);
        if (what->expr)
            value[0] = compute(context, what->expr, group->pdata[i], false);
        if (!what->distinct || add_once(context, seen, value))
            aggregator_add(aggregator, &(uint32_t){0}, what->expr ? value : NULL, 1);
    }
    Id result = aggregator_result(aggregator, 0);
    aggregator_free(aggregator);
    return result;
}

static void group(const Context *context, const Op *op, List *out)
{
    List *input = evaluate(context, op->inputs[0]);
    List *keys = list_new(context);
    if (!op->n_vars)
        list_add(context, keys, solution_new(context));
    for (size_t i = 0; i < input->len; i++)
        add_once(context, keys, restricted(context, input->pdata[i], op->vars, op->n_vars));
    for (size_t k = 0; k < keys->len; k++) {
        Id *key = keys->pdata[k];
        List *members = list_new(context);
        for (size_t i = 0; i < input->len; i++)
            if (same(context, key, restricted(context, input->pdata[i], op->vars, op->n_vars)))
                list_add(context, members, input->pdata[i]);
        for (size_t a = 0; a < op->n_aggregates; a++)
            key[op->aggregates[a].result] = aggregate(context, op, &op->aggregates[a], members);
        list_add(context, out, key);
    }
}

/* Compares solutions, each followed by its keys. */
static int compare_keyed(const void *left, const void *right, void *data)
{
    const Context *context = ((void **)data)[0];
    const Op *op = ((void **)data)[1];
    const Id *a = *(Id *const *)left + context->naive->n_vars;
    const Id *b = *(Id *const *)right + context->naive->n_vars;
    for (size_t k = 0; k < op->n_keys; k++) {
        int order = order_compare(context->naive->evaluator, a[k], b[k]);
        if (order)
            return op->keys[k].descending ? -order : order;
    }
    return 0;
}

static void order(const Context *context, const Op *op, List *out)
{
    List *input = evaluate(context, op->inputs[0]);
    size_t n_vars = context->naive->n_vars;
    for (size_t i = 0; i < input->len; i++) {
        Id *keyed = ARENA_NEW(context->naive->arena, Id, n_vars + op->n_keys);
        memcpy(keyed, input->pdata[i], n_vars * sizeof(Id));
        for (size_t k = 0; k < op->n_keys; k++)
            keyed[n_vars + k] = compute(context, op->keys[k].expr, input->pdata[i], false);
        list_add(context, out, keyed);
    }
    g_ptr_array_sort_with_data(out, compare_keyed, (const void *[]){context, op});
}

static void project(const Context *context, const Op *op, List *out)
{
    List *input = evaluate(context, op->inputs[0]);
    for (size_t i = 0; i < input->len; i++)
        list_add(context, out, restricted(context, input->pdata[i], op->vars, op->n_vars));
}

static void distinct(const Context *context, const Op *op, List *out)
{
    List *input = evaluate(context, op->inputs[0]);
    for (size_t i = 0; i < input->len; i++)
        add_once(context, out, input->pdata[i]);
}

static void slice(const Context *context, const Op *op, List *out)
{
    List *input = evaluate(context, op->inputs[0]);
    for (size_t i = op->offset; i < input->len && i - op->offset < op->limit; i++)
        list_add(context, out, input->pdata[i]);
}

static List *evaluate(const Context *context, const Op *op)
{
    static void (*const OPERATORS[])(const Context *, const Op *, List *) = {
        [OP_TRIPLE] = match_triple, [OP_PATH] = match_path,     [OP_JOIN] = join,
        [OP_UNION] = unite,         [OP_LEFT_JOIN] = left_join, [OP_MINUS] = minus,
        [OP_FILTER] = filter,       [OP_EXTEND] = extend,       [OP_VALUES] = values,
        [OP_GRAPH] = graph,         [OP_GROUP] = group,         [OP_ORDER] = order,
        [OP_PROJECT] = project,     [OP_DISTINCT] = distinct,   [OP_SLICE] = slice,
    };
    List *out = list_new(context);
    if (context->naive->n_solutions < SOLUTIONS_MAX)
        OPERATORS[op->kind](context, op, out);
    return out;
}

GPtrArray *naive_select(const Query *query, const Dataset *dataset)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Dict) terms = dict_new(dataset->terms);
    g_autoptr(Evaluator) evaluator = evaluator_new(query, terms, NULL);
    Naive naive = {dataset, query->variables->len + 1, arena, terms, evaluator};
    Context context = {&naive, dataset->default_graph, ARENA_NEW(arena, Id, naive.n_vars)};
    List *solutions = evaluate(&context, query->root);
    if (naive.n_solutions >= SOLUTIONS_MAX)
        return NULL;
    GPtrArray *rows = rows_new();
    Id *row = ARENA_NEW(arena, Id, query->n_columns);
    for (size_t i = 0; i < solutions->len; i++) {
        for (size_t c = 0; c < query->n_columns; c++)
            row[c] = ((Id *)solutions->pdata[i])[query->columns[c]];
        rows_add_ids(rows, terms, row, query->n_columns);
    }
    return rows;
}
