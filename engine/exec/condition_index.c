#include "engine/exec/condition_index.h"

#include "engine/exec/bound_expr.h"
#include "engine/expr/spans.h"
#include "engine/expr/value.h"
#include "engine/expr/value_bounds.h"

#include <math.h>
#include <stdlib.h>
#include <xxhash.h>

/* The dimensions of a tree are those of its disjunct, and then the hash of their domains. */
enum {
    DIMENSIONS_MAX = COMPARISONS_MAX + 1
};

/* How tightly a window bounds a dimension. */
enum {
    RANK_POINT,
    RANK_TWO_SIDES,
    RANK_ONE_SIDE
};

/* One expression of the build side, which all the order comparisons on it share. */
typedef struct {
    const Comparison *first;
    BoundExpr *expr;
    bool has_lower_bound, has_upper_bound;
} Dimension;

/* The probe side of a comparison. */
typedef struct {
    const Comparison *comparison;
    size_t dimension;
    BoundExpr *probe, *offset;
    const Id *probes, *offsets; /* Their values in the current batch. */
} Bound;

typedef struct {
    size_t n_dimensions;
    Dimension dimensions[COMPARISONS_MAX];
    uint8_t ranks[DIMENSIONS_MAX];
    size_t n_bounds;
    Bound bounds[COMPARISONS_MAX];
} DisjunctPlan;

/* The strings in one dimension, sorted. The coordinate of a string is its first position. */
typedef struct {
    Span *texts;
    size_t count;
} Strings;

/* An index is an array of these, one for each disjunct. */
struct ConditionIndex {
    BoxTree *tree;
    Strings *strings; /* For each dimension. */
};

struct ConditionIndexer {
    Execution *exec;
    size_t n_disjuncts;
    DisjunctPlan *disjuncts;
    const IdVec *columns;
    Operator *reader; /* The seed whose columns the build side's expressions read. */

    Arena *arena;  /* Owns the indexes. NULL while there is none. */
    size_t bytes;  /* Of the arena, counted against the budget. */
    Scratch texts; /* What the indexes' strings point to, if not the dictionary. */
    Scratch scratch;

    size_t n_unevaluated; /* The size of the current batch, until its bounds are evaluated. */
    const ConditionIndex *index;
    size_t row;
    size_t n_searched; /* The disjuncts whose search has started. */
    BoxSearch search;
    Interval window[DIMENSIONS_MAX];
    IdSet seen; /* The candidates so far, if there are several disjuncts. */
};

/* Planning. */

static BoundExpr *bind_expr(const Pipeline *pipeline, const Expr *expr, VarSet visible)
{
    LogicalExpr logical = logical_expr_new(pipeline->context->exec, expr);
    return expr ? bound_expr_new(pipeline, &logical, visible) : NULL;
}

static size_t find_dimension(DisjunctPlan *plan, const Comparison *comparison,
                             const Pipeline *reader)
{
    for (size_t d = 0; d < plan->n_dimensions && !comparison_is_equality(comparison); d++) {
        const Comparison *first = plan->dimensions[d].first;
        if (!comparison_is_equality(first) && expr_equal(first->build, comparison->build))
            return d;
    }
    plan->dimensions[plan->n_dimensions] = (Dimension){
        .first = comparison, .expr = bind_expr(reader, comparison->build, reader->seed->vars)};
    return plan->n_dimensions++;
}

static void plan_disjunct(DisjunctPlan *plan, const JoinDisjunct *disjunct,
                          const Pipeline *pipeline, VarSet visible, const Pipeline *reader)
{
    for (size_t c = 0; c < disjunct->count; c++) {
        const Comparison *comparison = &disjunct->items[c];
        size_t d = find_dimension(plan, comparison, reader);
        Dimension *dimension = &plan->dimensions[d];
        dimension->has_lower_bound |= comparison_bounds_below(comparison);
        dimension->has_upper_bound |= comparison_bounds_above(comparison);
        plan->ranks[d] = comparison_is_equality(comparison)                         ? RANK_POINT
                         : dimension->has_lower_bound && dimension->has_upper_bound ? RANK_TWO_SIDES
                                                                                    : RANK_ONE_SIDE;
        plan->bounds[plan->n_bounds++] =
            (Bound){.comparison = comparison,
                    .dimension = d,
                    .probe = bind_expr(pipeline, comparison->probe, visible),
                    .offset = bind_expr(pipeline, comparison->offset, visible)};
    }
    plan->ranks[plan->n_dimensions] = RANK_POINT;
}

void condition_indexer_reset(ConditionIndexer *indexer)
{
    g_clear_pointer(&indexer->arena, arena_free);
    budget_release(indexer->exec->budget, indexer->bytes);
    indexer->bytes = 0;
    scratch_reset(&indexer->texts);
}

static void clear_indexer(ConditionIndexer *indexer)
{
    condition_indexer_reset(indexer);
    scratch_clear(&indexer->texts);
    scratch_clear(&indexer->scratch);
    idset_clear(&indexer->seen);
}

ConditionIndexer *condition_indexer_new(const Pipeline *pipeline, const JoinCondition *condition,
                                        VarSet visible, VarSet vars, const IdVec *columns)
{
    Execution *exec = pipeline->context->exec;
    EvalContext *context = ARENA_NEW(exec->arena, EvalContext, 1);
    context->exec = exec;
    const Pipeline *reader = pipeline_new_seeded(context, NULL, vars, NULL);
    ConditionIndexer *indexer = ARENA_NEW(exec->arena, ConditionIndexer, 1);
    *indexer = (ConditionIndexer){
        .exec = exec,
        .n_disjuncts = condition->n_disjuncts,
        .disjuncts = ARENA_NEW(exec->arena, DisjunctPlan, condition->n_disjuncts),
        .columns = columns,
        .reader = reader->seed,
        .texts.budget = exec->budget,
        .scratch.budget = exec->budget,
        .seen.list.budget = exec->budget,
    };
    for (size_t i = 0; i < condition->n_disjuncts; i++)
        plan_disjunct(&indexer->disjuncts[i], &condition->disjuncts[i], pipeline, visible, reader);
    return ARENA_OWN(exec->arena, indexer, clear_indexer);
}

/* Coordinates. */

static bool is_string(const Value *value)
{
    return value->kind == VALUE_STRING || value->kind == VALUE_TAGGED;
}

/* A string that is not among them lies between its neighbours. */
static Interval place_string(const Strings *strings, Span text)
{
    size_t begin = 0;
    for (size_t end = strings->count; begin < end;) {
        size_t middle = begin + (end - begin) / 2;
        if (span_compare(strings->texts[middle], text) < 0)
            begin = middle + 1;
        else
            end = middle;
    }
    bool is_listed = begin < strings->count && span_equal(strings->texts[begin], text);
    double coordinate = (double)begin - (is_listed ? 0 : 0.5);
    return (Interval){coordinate, coordinate};
}

/* Places an operand of the comparison. False if that makes the comparison fail. */
static bool place_term(ConditionIndexer *indexer, const Comparison *comparison,
                       const Strings *strings, Id id, ValueBounds *bounds)
{
    if (comparison->function == FN_SAME_TERM) {
        *bounds = (ValueBounds){.domain = id};
        return id != NO_ID;
    }
    Value value;
    scratch_reset(&indexer->scratch);
    value_read_id(&value, indexer->exec->terms, id, &indexer->scratch);
    if (comparison->function == FN_EQUAL)
        return value_equality_bounds(&value, bounds);
    if (!value_order_bounds(&value, bounds))
        return false;
    if (is_string(&value))
        bounds->interval = place_string(strings, value.text);
    return true;
}

static Interval place_domains(const uint64_t *domains, size_t count)
{
    double coordinate = (double)(XXH3_64bits(domains, count * sizeof(uint64_t)) >> 12U);
    return (Interval){coordinate, coordinate};
}

/* Building. */

/* NULL if the budget fails. */
static void *allocate(ConditionIndexer *indexer, size_t bytes)
{
    indexer->bytes += bytes;
    return budget_charge(indexer->exec->budget, bytes) ? arena_alloc(indexer->arena, bytes) : NULL;
}

/* Appends the values of `expr` on these rows. */
static void evaluate_rows(ConditionIndexer *indexer, BoundExpr *expr, const uint32_t *rows,
                          size_t count, IdVec *values)
{
    Operator *reader = indexer->reader;
    for (size_t first = 0; first < count && execution_work(indexer->exec, BATCH_MAX);
         first += BATCH_MAX) {
        size_t n_rows = MIN(count - first, BATCH_MAX);
        operator_reserve(reader, n_rows);
        for (size_t v = 0; v < reader->vars.count; v++) {
            Id *column = operator_write(reader, v);
            for (size_t i = 0; i < n_rows; i++)
                column[i] = indexer->columns[v].ids[rows[first + i]];
        }
        idvec_append(values, bound_expr_values(expr, n_rows), n_rows);
    }
}

static int compare_texts(const void *left, const void *right)
{
    return span_compare(*(const Span *)left, *(const Span *)right);
}

static Strings sort_strings(ConditionIndexer *indexer, const Id *ids, size_t count)
{
    Strings strings = {0};
    for (size_t i = 0; i < count && execution_work(indexer->exec, 1); i++) {
        Value value;
        value_read_id(&value, indexer->exec->terms, ids[i], &indexer->texts);
        if (!is_string(&value))
            continue;
        if (!strings.texts && !(strings.texts = allocate(indexer, (count - i) * sizeof(Span))))
            break;
        strings.texts[strings.count++] = value.text;
    }
    if (strings.count)
        qsort(strings.texts, strings.count, sizeof(Span), compare_texts);
    return strings;
}

/* The value of a row in dimension d is `values[d * stride]`. */
static void add_box(ConditionIndexer *indexer, const DisjunctPlan *plan, ConditionIndex *index,
                    const Id *values, size_t stride, uint32_t row)
{
    Interval box[DIMENSIONS_MAX];
    uint64_t domains[COMPARISONS_MAX];
    for (size_t d = 0; d < plan->n_dimensions; d++) {
        ValueBounds bounds;
        if (!place_term(indexer, plan->dimensions[d].first, &index->strings[d], values[d * stride],
                        &bounds))
            return;
        box[d] = bounds.interval;
        domains[d] = bounds.domain;
    }
    box[plan->n_dimensions] = place_domains(domains, plan->n_dimensions);
    box_tree_add(index->tree, box, row);
}

static bool index_disjunct(ConditionIndexer *indexer, const DisjunctPlan *plan,
                           const uint32_t *rows, size_t count, ConditionIndex *index)
{
    Execution *exec = indexer->exec;
    g_auto(IdVec) values = {.budget = exec->budget};
    index->strings = allocate(indexer, plan->n_dimensions * sizeof(Strings));
    index->tree = ARENA_OWN(indexer->arena,
                            box_tree_new(count, plan->n_dimensions + 1, plan->ranks, exec->budget),
                            box_tree_free);
    if (!index->strings || !index->tree)
        return false;
    for (size_t d = 0; d < plan->n_dimensions; d++) {
        evaluate_rows(indexer, plan->dimensions[d].expr, rows, count, &values);
        if (!exec->failed && !comparison_is_equality(plan->dimensions[d].first))
            index->strings[d] = sort_strings(indexer, values.ids + d * count, count);
    }
    for (size_t i = 0; i < count && execution_work(exec, 1); i++)
        add_box(indexer, plan, index, values.ids + i, count, rows[i]);
    box_tree_build(index->tree);
    return true;
}

const ConditionIndex *condition_indexer_build(ConditionIndexer *indexer, const uint32_t *rows,
                                              size_t count)
{
    if (!indexer->arena)
        indexer->arena = arena_new();
    ConditionIndex *index = allocate(indexer, indexer->n_disjuncts * sizeof(ConditionIndex));
    for (size_t i = 0; index && i < indexer->n_disjuncts; i++)
        if (!index_disjunct(indexer, &indexer->disjuncts[i], rows, count, &index[i]))
            return NULL;
    return index;
}

/* Searching. */

void condition_indexer_feed(ConditionIndexer *indexer, size_t n_rows)
{
    indexer->n_unevaluated = n_rows;
}

static void evaluate_bounds(DisjunctPlan *plan, size_t n_rows)
{
    for (Bound *bound = plan->bounds; bound < plan->bounds + plan->n_bounds; bound++) {
        bound->probes = bound_expr_values(bound->probe, n_rows);
        bound->offsets = bound->offset ? bound_expr_values(bound->offset, n_rows) : NULL;
    }
}

void condition_indexer_seek(ConditionIndexer *indexer, const ConditionIndex *index, size_t row)
{
    for (size_t i = 0; indexer->n_unevaluated && i < indexer->n_disjuncts; i++)
        evaluate_bounds(&indexer->disjuncts[i], indexer->n_unevaluated);
    indexer->n_unevaluated = 0;
    indexer->index = index;
    indexer->row = row;
    indexer->n_searched = 0;
    indexer->search.tree = NULL;
    idset_reset(&indexer->seen);
}

static void narrow_window(Interval *window, const Comparison *comparison, Interval operand)
{
    Function function = comparison->function;
    if (comparison_bounds_below(comparison))
        window->low = fmax(window->low,
                           function == FN_GREATER ? nextafter(operand.low, INFINITY) : operand.low);
    if (comparison_bounds_above(comparison))
        window->high = fmin(window->high, function == FN_LESS ? nextafter(operand.high, -INFINITY)
                                                              : operand.high);
}

/* Adds the row's offset to `operand`. False if the comparison then says nothing of the build side's
 * value, not even its domain. */
static bool add_offset(ConditionIndexer *indexer, const Bound *bound, Interval *operand)
{
    Value offset;
    value_read_id(&offset, indexer->exec->terms, bound->offsets[indexer->row], &indexer->scratch);
    return value_offset_bounds(*operand, &offset, bound->comparison->negates_offset, operand);
}

/* Sets the window for the current row. False if the disjunct cannot hold for it. */
static bool set_window(ConditionIndexer *indexer, const DisjunctPlan *plan,
                       const ConditionIndex *index)
{
    Interval *window = indexer->window;
    uint64_t domains[COMPARISONS_MAX];
    bool knows_domains = true;
    for (size_t d = 0; d <= plan->n_dimensions; d++)
        window[d] = (Interval){-INFINITY, INFINITY};
    for (const Bound *bound = plan->bounds; bound < plan->bounds + plan->n_bounds; bound++) {
        size_t d = bound->dimension;
        ValueBounds operand;
        if (!place_term(indexer, bound->comparison, &index->strings[d], bound->probes[indexer->row],
                        &operand) ||
            (bound->offsets && bound->offsets[indexer->row] == NO_ID))
            return false;
        domains[d] = operand.domain;
        if (!bound->offsets || add_offset(indexer, bound, &operand.interval))
            narrow_window(&window[d], bound->comparison, operand.interval);
        else
            knows_domains = false;
    }
    if (knows_domains)
        window[plan->n_dimensions] = place_domains(domains, plan->n_dimensions);
    return true;
}

uint32_t condition_indexer_next(ConditionIndexer *indexer)
{
    BoxSearch *search = &indexer->search;
    while (execution_work(indexer->exec, 1 + search->n_tested / 8)) {
        search->n_tested = 0;
        uint32_t row = search->tree ? box_search_next(search) : NO_BOX;
        if (row != NO_BOX && (indexer->n_disjuncts == 1 || idset_add(&indexer->seen, row)))
            return row;
        if (row != NO_BOX)
            continue;
        if (indexer->n_searched == indexer->n_disjuncts)
            break;
        size_t i = indexer->n_searched++;
        if (set_window(indexer, &indexer->disjuncts[i], &indexer->index[i]))
            *search = box_search_start(indexer->index[i].tree, indexer->window);
    }
    return NO_BOX;
}
