/* The boolean operators, in three-valued logic: connectives, comparisons and term kinds. On
 * variables and constants most are decided from ids, and read no text. */
#include "engine/expr/member_set.h"

enum {
    UNHASHED_MEMBERS_MAX = 24
};

static bool is_negated(const ExprNode *node)
{
    return node->function == FN_NOT_EQUAL || node->function == FN_NOT_IN;
}

static Truth with_sense(const ExprNode *node, Truth truth)
{
    return is_negated(node) ? truth_not(truth) : truth;
}

/* SPARQL 1.1, section 17.2: one deciding operand outweighs any error. */
static Truth decide_connective(Program *program, ExprNode *node)
{
    Truth deciding = truth_of(node->function == FN_OR);
    Truth result = truth_not(deciding);
    for (size_t i = 0; i < node->n_args; i++) {
        Truth truth = node_truth(program, &node->args[i]);
        if (truth == deciding)
            return truth;
        if (truth == TRUTH_ERROR)
            result = truth;
    }
    return result;
}

static Truth decide_not(Program *program, ExprNode *node)
{
    return truth_not(node_truth(program, &node->args[0]));
}

static Truth decide_exists(Program *program, ExprNode *node)
{
    return truth_of(
        program->exists(program->exists_data, node->expr, program->columns, program->row));
}

static Truth decide_bound(Program *program, ExprNode *node)
{
    return truth_of(node_evaluate(program, &node->args[0])->kind != VALUE_ERROR);
}

static Truth decide_bound_by_id(Program *program, ExprNode *node)
{
    return truth_of(node_id(program, &node->args[0]) != NO_ID);
}

static Truth has_tested_kind(const ExprNode *node, TermKind kind)
{
    Function function = node->function;
    return truth_of(kind == (function == FN_IS_IRI     ? TERM_IRI
                             : function == FN_IS_BLANK ? TERM_BLANK
                                                       : TERM_LITERAL));
}

static Truth decide_kind(Program *program, ExprNode *node)
{
    const Value *value = node_evaluate(program, &node->args[0]);
    if (value->kind == VALUE_ERROR)
        return TRUTH_ERROR;
    if (value->kind == VALUE_TRIPLE)
        return TRUTH_FALSE;
    return has_tested_kind(node, value->kind == VALUE_IRI     ? TERM_IRI
                                 : value->kind == VALUE_BLANK ? TERM_BLANK
                                                              : TERM_LITERAL);
}

static Truth decide_kind_by_id(Program *program, ExprNode *node)
{
    Id id = node_id(program, &node->args[0]);
    if (id == NO_ID)
        return TRUTH_ERROR;
    const Dict *terms = program->evaluator->terms;
    Truth truth = has_tested_kind(node, dict_kind(terms, id));
    if (truth == TRUTH_TRUE && node->function == FN_IS_LITERAL)
        return truth_of(!term_is_triple(dict_text(terms, id).data));
    return truth;
}

static Truth decide_same_term(Program *program, ExprNode *node)
{
    const Value *a = node_evaluate(program, &node->args[0]);
    const Value *b = node_evaluate(program, &node->args[1]);
    if (a->kind == VALUE_ERROR || b->kind == VALUE_ERROR)
        return TRUTH_ERROR;
    return truth_of(value_same_term(a, b, &program->scratch));
}

static Truth decide_same_id(Program *program, ExprNode *node)
{
    Id a = node_id(program, &node->args[0]);
    Id b = node_id(program, &node->args[1]);
    return a == NO_ID || b == NO_ID ? TRUTH_ERROR : with_sense(node, truth_of(a == b));
}

/* Serves = and != too, which are IN and NOT IN with one member. */
static Truth decide_in(Program *program, ExprNode *node)
{
    const Value *value = node_evaluate(program, &node->args[0]);
    if (node->members)
        return with_sense(node, member_set_has(node->members, program, value));
    Truth result = TRUTH_FALSE;
    for (size_t i = 1; i < node->n_args && result != TRUTH_TRUE; i++) {
        Truth equal = value_equal(value, node_evaluate(program, &node->args[i]));
        if (equal != TRUTH_FALSE)
            result = equal;
    }
    return with_sense(node, result);
}

static Truth decide_equal_by_id(Program *program, ExprNode *node)
{
    Id a = node_id(program, &node->args[0]);
    bool is_literal = a != NO_ID && dict_kind(program->evaluator->terms, a) == TERM_LITERAL;
    return is_literal ? decide_in(program, node) : decide_same_id(program, node);
}

static Truth decide_in_by_id(Program *program, ExprNode *node)
{
    Id id = node_id(program, &node->args[0]);
    if (id == NO_ID)
        return TRUTH_ERROR;
    size_t at = ids_lower_bound(node->ids, 0, node->n_ids, id);
    return with_sense(node, truth_of(at < node->n_ids && node->ids[at] == id));
}

/* Among plain strings, ids decide for all but a derived string or a literal of unknown value. */
static Truth decide_in_strings(Program *program, ExprNode *node)
{
    const Value *value = node_evaluate(program, &node->args[0]);
    if (value->kind == VALUE_OTHER || (value->kind == VALUE_STRING && value->derived))
        return decide_in(program, node);
    return decide_in_by_id(program, node);
}

static Truth decide_order(Program *program, ExprNode *node)
{
    const Value *a = node_evaluate(program, &node->args[0]);
    Order order = value_compare(a, node_evaluate(program, &node->args[1]));
    Function function = node->function;
    if (order == ORDER_ERROR)
        return TRUTH_ERROR;
    if (order == ORDER_EQUAL)
        return truth_of(function == FN_LESS_OR_EQUAL || function == FN_GREATER_OR_EQUAL);
    bool wants_less = function == FN_LESS || function == FN_LESS_OR_EQUAL;
    return truth_of(order == (wants_less ? ORDER_LESS : ORDER_GREATER));
}

/* The second of each pair serves where every argument is a variable or a constant. */
static const Decide tests[N_FUNCTIONS][2] = {
    [FN_OR] = {decide_connective},
    [FN_AND] = {decide_connective},
    [FN_NOT] = {decide_not},
    [FN_EQUAL] = {decide_in, decide_equal_by_id},
    [FN_NOT_EQUAL] = {decide_in, decide_equal_by_id},
    [FN_LESS] = {decide_order},
    [FN_GREATER] = {decide_order},
    [FN_LESS_OR_EQUAL] = {decide_order},
    [FN_GREATER_OR_EQUAL] = {decide_order},
    [FN_IN] = {decide_in},
    [FN_NOT_IN] = {decide_in},
    [FN_BOUND] = {decide_bound, decide_bound_by_id},
    [FN_SAME_TERM] = {decide_same_term, decide_same_id},
    [FN_IS_IRI] = {decide_kind, decide_kind_by_id},
    [FN_IS_BLANK] = {decide_kind, decide_kind_by_id},
    [FN_IS_LITERAL] = {decide_kind, decide_kind_by_id},
};

static bool has_only_leaves(const ExprNode *node)
{
    for (size_t i = 0; i < node->n_args; i++)
        if (node->args[i].expr->kind != EXPR_TERM && node->args[i].expr->kind != EXPR_VARIABLE)
            return false;
    return true;
}

/* No two IRIs or untyped strings are equal, so a list of such constants is a set of ids. */
static void index_members(Evaluator *evaluator, ExprNode *node)
{
    bool has_string = false;
    for (size_t i = 1; i < node->n_args; i++) {
        ValueKind kind = node->args[i].value.kind;
        if (kind != VALUE_IRI && kind != VALUE_TAGGED &&
            (kind != VALUE_STRING || node->args[i].value.derived))
            return;
        has_string |= kind == VALUE_STRING;
    }
    node->ids = ARENA_NEW(evaluator->arena, Id, node->n_args - 1);
    for (size_t i = 1; i < node->n_args; i++)
        node->ids[i - 1] = node->args[i].value.id;
    node->n_ids = ids_sort_unique(node->ids, node->n_args - 1);
    node->by_id = !has_string;
    node->decide = has_string ? decide_in_strings : decide_in_by_id;
}

void node_choose_test(Evaluator *evaluator, ExprNode *node)
{
    if (node->expr->kind == EXPR_EXISTS) {
        node->decide = decide_exists;
        return;
    }
    const Decide *choices = tests[node->function];
    bool on_leaves = has_only_leaves(node);
    node->by_id = on_leaves && choices[1];
    node->decide = choices[node->by_id];
    if (on_leaves && choices[0] == decide_in && node->n_args > 1)
        index_members(evaluator, node);
    if (choices[0] == decide_in && !node->by_id && node->n_args > UNHASHED_MEMBERS_MAX + 1)
        node->members = member_set_new(evaluator, node);
}
