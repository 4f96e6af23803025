/* Runs an expression over batches of rows. Kernels (kernels.h) compute what fits fixed-width values
 * a chunk at a time, and a tree-walking interpreter computes the rest, in O(nodes) for each row. A
 * pure expression of one variable is memoised in a direct-mapped cache, keyed by term id, or by
 * language if that is all that it reads.
 *
 * Example: FILTER(REGEX(?name, "^A")) on a million rows with 50 distinct names runs the regular
 * expression on the first 256 rows, and then about once for each name. */
#include "engine/expr/evaluate.h"

#include "engine/expr/kernels.h"

enum {
    ROWS_PER_POLL = CHUNK_ROWS, /* Fewer for a large expression. */
    NODES_PER_POLL = 1 << 16,
    MEMO_SIZE = 4096,
    ROWS_BEFORE_MEMO = 256, /* A small query is not worth the memory. */
    MIN_VECTORISED_ROWS = 8,
};

#define LANGUAGE_KEY (1U << 31U) /* Above every id. */

static Value call_builtin(Program *program, ExprNode *call)
{
    const Builtin *builtin = call->builtin;
    for (size_t i = 0; i < call->n_args; i++) {
        unsigned accepted = builtin->accepts[MIN(i, G_N_ELEMENTS(builtin->accepts) - 1)];
        const Value *value = node_evaluate(program, &call->args[i]);
        if (!(accepted >> value->kind & 1U) || !scratch_read(&program->scratch, value->text.length))
            return ERROR_VALUE;
    }
    return program->scratch.failed ? ERROR_VALUE : builtin->apply(program, call);
}

static Value choose_branch(Program *program, ExprNode *call)
{
    Truth condition = node_truth(program, &call->args[0]);
    if (condition == TRUTH_ERROR)
        return ERROR_VALUE;
    return *node_evaluate(program, &call->args[condition == TRUTH_TRUE ? 1 : 2]);
}

static Value coalesce(Program *program, ExprNode *call)
{
    for (size_t i = 0; i < call->n_args; i++)
        if (node_evaluate(program, &call->args[i])->kind != VALUE_ERROR)
            return call->args[i].value;
    return ERROR_VALUE;
}

static Value value_of_truth(Truth truth)
{
    return truth == TRUTH_ERROR ? ERROR_VALUE : value_of_boolean(truth == TRUTH_TRUE);
}

/* What the node's kernel has computed for the current row. */
static inline Scalar node_scalar(const Program *program, const ExprNode *node)
{
    return program->has_scalars && node->scalars ? node->scalars[program->row - program->first_row]
                                                 : OTHER_SCALAR;
}

/* A join repeats a term in runs, and a number too wide for a scalar is parsed on each read. */
static void read_variable(Program *program, ExprNode *node)
{
    Value *value = &node->value;
    Id id = node_id(program, node);
    if (value->id != id || value->kind != VALUE_NUMBER || value->text.length > SHORT_TEXT_BYTES ||
        !number_is_self_contained(&value->number))
        value_read_id(value, program->evaluator->terms, id, &program->scratch);
}

const Value *node_evaluate(Program *program, ExprNode *node)
{
    if (node->expr->kind == EXPR_TERM)
        return &node->value;
    if (node->expr->kind == EXPR_VARIABLE)
        read_variable(program, node);
    else if (node->is_canonical && scalar_is_value(node_scalar(program, node)))
        node->value = value_of_scalar(node_scalar(program, node), &program->scratch);
    else if (node->builtin)
        node->value = call_builtin(program, node);
    else if (node->decide)
        node->value = value_of_truth(node->decide(program, node));
    else if (node->function == FN_IF)
        node->value = choose_branch(program, node);
    else
        node->value = coalesce(program, node);
    return &node->value;
}

/* For a result of scalar_truth() other than OTHER_SCALAR. */
static inline Truth truth_of_scalar(Scalar truth)
{
    return truth == ERROR_SCALAR ? TRUTH_ERROR : (Truth)scalar_payload(truth);
}

Truth node_truth(Program *program, ExprNode *node)
{
    Scalar known = node_scalar(program, node);
    if (known != OTHER_SCALAR && (known = scalar_truth(known)) != OTHER_SCALAR)
        return truth_of_scalar(known);
    return node->decide ? node->decide(program, node) : value_truth(node_evaluate(program, node));
}

/* The current row of a TypedColumn. A value is interned only if nothing else can hold it. */
static Memo type_row(Program *program, const Value *value, ResultKind kind)
{
    bool is_spelled = value->kind != VALUE_ERROR && value->text.data;
    Scalar scalar = scalar_of_value(value);
    if (value->id == NO_ID && (kind == RESULT_VALUE_ONLY || !is_spelled)) {
        if (scalar_is_value(scalar))
            return (Memo){.scalar = scalar};
        if (value->kind == VALUE_NUMBER && number_is_self_contained(&value->number)) {
            if (!program->numbers)
                program->numbers =
                    evaluator_alloc(program->evaluator, program->capacity, sizeof(Number));
            program->numbers[program->row] = value->number;
            return (Memo){.scalar = SCALAR(SCALAR_WIDE, 0, 0)};
        }
    }
    Id id = value_intern(value, program->evaluator->terms, &program->scratch);
    return (Memo){.result = id, .scalar = id == NO_ID ? ERROR_SCALAR : scalar};
}

static inline Memo interpret_row(Program *program, ResultKind kind)
{
    if (program->scratch.used)
        scratch_reset(&program->scratch);
    ExprNode *root = &program->root;
    if (kind == RESULT_TRUTH)
        return (Memo){.result = node_truth(program, root)};
    if (kind != RESULT_TERM)
        return type_row(program, node_evaluate(program, root), kind);
    if (root->expr->kind == EXPR_VARIABLE)
        return (Memo){.result = node_id(program, root)};
    const Value *value = node_evaluate(program, root);
    return (Memo){.result = value_intern(value, program->evaluator->terms, &program->scratch)};
}

/* The memo table, if this batch can use one. */
static Memo *find_memos(Program *program, ResultKind kind)
{
    if (!program->memoised || program->n_rows_done < ROWS_BEFORE_MEMO ||
        !program->columns[program->variable])
        return NULL;
    if (!program->memos[kind])
        program->memos[kind] = evaluator_alloc(program->evaluator, MEMO_SIZE, sizeof(Memo));
    return program->memos[kind];
}

/* Replaces the id of each string by the code of its language. */
G_NO_INLINE static void key_by_language(const Program *program, uint32_t *keys, size_t count)
{
    Scalar scalars[CHUNK_ROWS];
    scalars_read(program->evaluator->terms, keys, count, scalars);
    for (size_t i = 0; i < count; i++)
        if (scalar_kind(scalars[i]) == SCALAR_STRING)
            keys[i] = LANGUAGE_KEY | scalar_language(scalars[i]);
}

static void prefetch_texts(const Program *program, const uint32_t *rows, size_t count)
{
    for (size_t v = 0; v < program->n_prefetched; v++) {
        const Id *column = program->columns[program->prefetched[v]];
        for (size_t i = 0; column && i < count; i++)
            value_prefetch(program->evaluator->terms, &column[rows[i]], 1);
    }
}

static void interpret_rows(Program *program, ResultKind kind, const uint32_t *rows, size_t count,
                           uint32_t *results)
{
    Memo *memos = find_memos(program, kind);
    uint32_t *keys = program->keys;
    for (size_t i = 0; i < count; i++)
        keys[i] = memos ? program->columns[program->variable][rows[i]] : NO_ID;
    if (memos && program->by_language)
        key_by_language(program, keys, count);
    else
        prefetch_texts(program, rows, count);
    for (size_t i = 0; i < count; i++) {
        Memo *memo = keys[i] ? &memos[keys[i] % MEMO_SIZE] : NULL;
        program->row = rows[i];
        Memo found = memo && memo->key == keys[i] ? *memo : interpret_row(program, kind);
        found.key = keys[i];
        if (memo && scalar_kind(found.scalar) != SCALAR_WIDE)
            *memo = found;
        results[rows[i]] = found.result;
        if (kind >= RESULT_TYPED)
            program->scalars[rows[i]] = found.scalar;
    }
}

/* Writes the results that the root's kernel has computed. Lists the other rows, and returns how
 * many they are. */
static size_t take_scalars(Program *program, ResultKind kind, size_t count, uint32_t *results,
                           uint32_t *others)
{
    const ExprNode *root = &program->root;
    bool serves = root->is_canonical || kind == RESULT_TRUTH || kind == RESULT_VALUE_ONLY;
    const Scalar *scalars = program->has_scalars && serves ? root->scalars : NULL;
    uint32_t first = (uint32_t)program->first_row;
    size_t n_others = 0;
    for (uint32_t i = 0; i < count; i++) {
        Scalar scalar = !scalars               ? OTHER_SCALAR
                        : kind == RESULT_TRUTH ? scalar_truth(scalars[i])
                                               : scalars[i];
        if (!scalar_is_value(scalar)) {
            others[n_others++] = first + i;
        } else if (kind == RESULT_TRUTH) {
            results[first + i] = truth_of_scalar(scalar);
        } else if (kind == RESULT_TERM) {
            results[first + i] = scalar_intern(program->evaluator, scalar);
        } else {
            results[first + i] = NO_ID;
            program->scalars[first + i] = scalar;
        }
    }
    return n_others;
}

static void run_chunk(Program *program, ResultKind kind, size_t count, uint32_t *results)
{
    if (count >= MIN_VECTORISED_ROWS) {
        if (!program->vectorised)
            kernels_choose(program);
        kernels_run(program, count);
        program->has_scalars = true;
    }
    if (count > program->chunk_capacity) {
        program->chunk_capacity = count > 1 ? CHUNK_ROWS : 1;
        program->rows =
            evaluator_alloc(program->evaluator, 2 * program->chunk_capacity, sizeof(uint32_t));
        program->keys = program->rows + program->chunk_capacity;
    }
    size_t n_others = take_scalars(program, kind, count, results, program->rows);
    if (n_others)
        interpret_rows(program, kind, program->rows, n_others, results);
    program->has_scalars = false;
}

/* Once the budget has failed, the remaining results are false or errors. */
static void run(Program *program, ResultKind kind, const Id *const *columns, size_t n_rows,
                uint32_t *results)
{
    if (program->blanks)
        blank_scope_begin_batch(program->blanks);
    program->columns = columns;
    size_t rows_per_poll = CLAMP(NODES_PER_POLL / program->n_nodes, 1, ROWS_PER_POLL);
    size_t row = 0;
    while (row < n_rows) {
        size_t count = MIN(n_rows - row, rows_per_poll);
        if (program->n_rows_done >= program->next_poll) {
            if (!budget_ok(program->evaluator->budget))
                break;
            program->next_poll = program->n_rows_done + rows_per_poll;
        }
        program->first_row = row;
        run_chunk(program, kind, count, results);
        program->n_rows_done += count;
        row += count;
    }
    for (; row < n_rows; row++) {
        results[row] = 0;
        if (kind >= RESULT_TYPED)
            program->scalars[row] = ERROR_SCALAR;
    }
}

size_t program_filter(Program *program, const Id *const *columns, size_t n_rows, uint32_t *kept)
{
    run(program, RESULT_TRUTH, columns, n_rows, kept);
    for (size_t row = 0; !program->has_decided && row < n_rows; row++)
        program->has_decided = kept[row] != TRUTH_ERROR;
    size_t n_kept = 0;
    for (size_t row = 0; row < n_rows; row++) {
        uint32_t passes = kept[row] & TRUTH_TRUE;
        kept[n_kept] = (uint32_t)row;
        n_kept += passes;
    }
    return n_kept;
}

bool program_has_decided(const Program *program)
{
    return program->has_decided;
}

void program_evaluate(Program *program, const Id *const *columns, size_t n_rows, Id *values)
{
    run(program, RESULT_TERM, columns, n_rows, values);
}

TypedColumn program_evaluate_typed(Program *program, const Id *const *columns, size_t n_rows,
                                   bool values_only)
{
    if (n_rows > program->capacity) {
        program->capacity = MAX(n_rows, 2 * program->capacity);
        program->scalars = evaluator_alloc(program->evaluator, program->capacity, sizeof(Scalar));
        program->ids = evaluator_alloc(program->evaluator, program->capacity, sizeof(Id));
        program->numbers = NULL;
    }
    const Expr *expr = program->root.expr;
    if (expr->kind == EXPR_VARIABLE && columns[expr->var]) {
        scalars_read(program->evaluator->terms, columns[expr->var], n_rows, program->scalars);
        return (TypedColumn){program->scalars, columns[expr->var]};
    }
    run(program, values_only ? RESULT_VALUE_ONLY : RESULT_TYPED, columns, n_rows, program->ids);
    return (TypedColumn){program->scalars, program->ids, program->numbers};
}
