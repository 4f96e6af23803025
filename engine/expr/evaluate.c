/* A tree-walking interpreter, run over batches of rows: O(nodes) for each row. A pure expression of
 * one variable is memoised in a direct-mapped cache keyed by term id.
 *
 * Example: FILTER(REGEX(?name, "^A")) on a million rows with 50 distinct names runs the regular
 * expression on the first 256 rows, and then about once for each name. */
#include "engine/expr/evaluate.h"

#include "engine/expr/program.h"

enum {
    ROWS_PER_POLL = 256, /* Fewer for a large expression. */
    NODES_PER_POLL = 1 << 16,
    MEMO_SIZE = 4096,
    ROWS_BEFORE_MEMO = 256, /* A small query is not worth the memory. */
};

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

const Value *node_evaluate(Program *program, ExprNode *node)
{
    if (node->expr->kind == EXPR_TERM)
        return &node->value;
    if (node->expr->kind == EXPR_VARIABLE)
        value_read_id(&node->value, program->evaluator->terms, node_id(program, node),
                      &program->scratch);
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

Truth node_truth(Program *program, ExprNode *node)
{
    return node->decide ? node->decide(program, node) : value_truth(node_evaluate(program, node));
}

typedef enum {
    RESULT_TRUTH,
    RESULT_TERM,
} ResultKind;

/* The current row's Truth, or the id of its value. */
static inline uint32_t run_row(Program *program, ResultKind kind)
{
    if (program->scratch.used)
        scratch_reset(&program->scratch);
    ExprNode *root = &program->root;
    if (kind == RESULT_TRUTH)
        return node_truth(program, root);
    if (root->expr->kind == EXPR_VARIABLE)
        return node_id(program, root);
    return value_intern(node_evaluate(program, root), program->evaluator->terms, &program->scratch);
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

static void run_rows(Program *program, ResultKind kind, size_t begin, size_t end, uint32_t *results)
{
    for (size_t i = 0; i < program->n_prefetched; i++) {
        const Id *column = program->columns[program->prefetched[i]];
        if (column)
            value_prefetch(program->evaluator->terms, column + begin, end - begin);
    }
    Memo *memos = find_memos(program, kind);
    const Id *keys = memos ? program->columns[program->variable] : NULL;
    for (size_t row = begin; row < end; row++) {
        program->row = row;
        if (!keys || keys[row] == NO_ID) {
            results[row] = run_row(program, kind);
            continue;
        }
        Memo *memo = &memos[keys[row] % MEMO_SIZE];
        if (memo->id != keys[row])
            *memo = (Memo){keys[row], run_row(program, kind)};
        results[row] = memo->result;
    }
}

/* Once the budget has failed, the remaining results are 0. */
static void run(Program *program, ResultKind kind, const Id *const *columns, size_t n_rows,
                uint32_t *results)
{
    if (program->blanks)
        blank_scope_begin_batch(program->blanks);
    program->columns = columns;
    size_t rows_per_poll = CLAMP(NODES_PER_POLL / program->n_nodes, 1, ROWS_PER_POLL);
    for (size_t row = 0; row < n_rows;) {
        size_t since_poll = program->n_rows_done % rows_per_poll;
        if (!since_poll && !budget_ok(program->evaluator->budget)) {
            memset(results + row, 0, (n_rows - row) * sizeof *results);
            return;
        }
        size_t count = MIN(n_rows - row, rows_per_poll - since_poll);
        run_rows(program, kind, row, row + count, results);
        program->n_rows_done += count;
        row += count;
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
