/* The origin of an error is found by descending into an operand that is an error, until none is.
 * The cast is found by trial: each of a few conversions is applied to each operand in turn, until
 * the call has a value. So no table repeats the operators' typing rules.
 *
 * Example: in `?n > 1 && ?d < NOW()` with an xsd:date for ?d, the descent ends at `<`, and the
 * first trial, xsd:dateTime(?d), succeeds. */
#include "engine/expr/type_error.h"

#include "engine/expr/evaluate.h"
#include "engine/expr/program.h"
#include "engine/expr/spans.h"
#include "engine/rdf/vocab.h"
#include "engine/syntax/print.h"

enum {
    OPERANDS_DESCRIBED = 4,
    CHARACTERS_QUOTED = 80
};

/* Finding. */

static bool is_call(const ExprNode *node, Function function)
{
    return node->function == function;
}

static TypeError record(Program *program, ExprNode *node, bool lacks_truth)
{
    Evaluator *evaluator = program->evaluator;
    size_t count = lacks_truth ? 1 : node->n_args;
    const char **operands = evaluator_alloc(evaluator, count, sizeof(char *));
    for (size_t i = 0; i < count; i++) {
        Id id = value_intern(node_evaluate(program, lacks_truth ? node : &node->args[i]),
                             evaluator->terms, &program->scratch);
        if (id == NO_ID)
            return (TypeError){0};
        operands[i] = dict_text(evaluator->terms, id).data;
    }
    return (TypeError){node->expr, lacks_truth, operands};
}

/* Sets `*fails` if the node's value, or with `as_truth` its effective boolean value, is an error.
 */
static TypeError find_origin(Program *program, ExprNode *node, bool as_truth, bool *fails)
{
    const Value *value = node_evaluate(program, node);
    if (value->kind != VALUE_ERROR && (!as_truth || value_truth(value) != TRUTH_ERROR))
        return (TypeError){0};
    *fails = true;
    if (value->kind != VALUE_ERROR)
        return record(program, node, true);
    Truth condition = is_call(node, FN_IF) ? node_truth(program, node->args) : TRUTH_ERROR;
    if (condition != TRUTH_ERROR)
        return find_origin(program, &node->args[condition == TRUTH_TRUE ? 1 : 2], false, fails);

    bool takes_truths = is_call(node, FN_AND) || is_call(node, FN_OR) || is_call(node, FN_NOT) ||
                        is_call(node, FN_IF);
    bool operand_fails = false;
    bool all_numbers = true;
    for (size_t i = 0; i < (is_call(node, FN_IF) ? 1 : node->n_args); i++) {
        TypeError found = find_origin(program, &node->args[i], takes_truths, &operand_fails);
        if (found.expr)
            return found;
        all_numbers &= node->args[i].value.kind == VALUE_NUMBER;
    }
    if (operand_fails || !node->n_args || (all_numbers && is_call(node, FN_DIVIDE)))
        return (TypeError){0};
    return record(program, node, false);
}

TypeError program_find_type_error(Program *program, const Id *const *columns, size_t row)
{
    program->columns = columns;
    program->row = row;
    scratch_reset(&program->scratch);
    return find_origin(program, &program->root, true, &(bool){false});
}

/* Describing. */

/* Each is one or two calls, the outer first. Those that lose least come first. */
static const char *const conversions[][2] = {
    {"xsd:dateTime"},
    {"xsd:date"},
    {"xsd:time"},
    {"xsd:decimal"},
    {"xsd:double"},
    {"xsd:duration"},
    {"xsd:dayTimeDuration"},
    {"xsd:dateTime", "xsd:date"},
    {"YEAR"},
    {"xsd:decimal", "STR"},
    {"xsd:dateTime", "STR"},
    {"xsd:date", "STR"},
    {"STR"},
};

static Expr *convert(Arena *arena, const char *name, Expr *operand)
{
    if (!name)
        return operand;
    Expr *call = expr_call(arena, g_str_equal(name, "YEAR") ? FN_YEAR : FN_STR, &operand, 1);
    if (g_str_has_prefix(name, "xsd:")) {
        call->kind = EXPR_EXTENSION;
        call->term =
            ARENA_OWN(arena, g_strconcat("<" XSD_NS, name + strlen("xsd:"), ">", NULL), g_free);
    }
    return call;
}

static bool helps(const TypeError *error, const Query *query, size_t operand,
                  const char *const conversion[2])
{
    g_autoptr(Dict) terms = dict_new(NULL);
    g_autoptr(Budget) budget = budget_new(0, 0);
    g_autoptr(Evaluator) evaluator = evaluator_new(query, terms, budget);
    Arena *arena = evaluator->arena;
    Expr call = *error->expr;
    call.args = ARENA_NEW(arena, Expr *, call.n_args);
    for (size_t i = 0; i < call.n_args; i++)
        call.args[i] = expr_term(arena, error->operands[i]);
    call.args[operand] =
        convert(arena, conversion[0], convert(arena, conversion[1], call.args[operand]));
    Id id = NO_ID;
    program_evaluate(evaluator_compile(evaluator, &call, NULL, NULL, NULL), NULL, 1, &id);
    return id != NO_ID && budget_ok(budget);
}

static void append_expr(GString *out, const Query *query, const Expr *expr)
{
    g_autofree char *text = print_expr(query, expr);
    if (g_utf8_strlen(text, -1) <= CHARACTERS_QUOTED) {
        g_string_append(out, text);
        return;
    }
    g_string_append_len(out, text, g_utf8_offset_to_pointer(text, CHARACTERS_QUOTED) - text);
    g_string_append(out, "...");
}

static void append_advice(GString *out, const TypeError *error, const Query *query)
{
    for (size_t c = 0; c < G_N_ELEMENTS(conversions); c++)
        for (size_t i = 0; i < MIN(error->expr->n_args, OPERANDS_DESCRIBED); i++) {
            if (!helps(error, query, i, conversions[c]))
                continue;
            const char *inner = conversions[c][1];
            g_string_append_printf(out, "; try %s(%s%s", conversions[c][0], inner ? inner : "",
                                   inner ? "(" : "");
            append_expr(out, query, error->expr->args[i]);
            g_string_append(out, inner ? "))" : ")");
            return;
        }
}

static void append_type(GString *out, const char *term)
{
    g_auto(Scratch) scratch = {0};
    Value value;
    value_read(&value, span_of(term), &scratch);
    if (!value_is_literal(&value)) {
        g_string_append(out, value.kind == VALUE_IRI     ? "an IRI"
                             : value.kind == VALUE_BLANK ? "a blank node"
                                                         : "a triple term");
        return;
    }
    Span type = term_split(span_of(term)).datatype;
    const Datatype *known = datatype_find(type);
    if (known && known->kind != value.kind)
        g_string_append(out, "an ill-typed ");
    if (!type.length)
        g_string_append(out, value.kind == VALUE_TAGGED ? "rdf:langString" : "xsd:string");
    else if (span_starts_with(type, span_of(XSD_NS)))
        g_string_append_printf(out, "xsd:%.*s", (int)(type.length - strlen(XSD_NS)),
                               type.data + strlen(XSD_NS));
    else
        g_string_append_printf(out, "<%.*s>", (int)type.length, type.data);
}

char *type_error_describe(const TypeError *error, const Query *query)
{
    GString *out = g_string_new(NULL);
    append_expr(out, query, error->expr);
    if (error->lacks_truth) {
        append_type(g_string_append(out, " is "), error->operands[0]);
        return g_string_free(g_string_append(out, ", which is neither true nor false"), FALSE);
    }
    size_t count = MIN(error->expr->n_args, OPERANDS_DESCRIBED);
    g_string_append(out, " has no value for ");
    for (size_t i = 0; i < count; i++)
        append_type(g_string_append(out, !i              ? ""
                                         : i + 1 < count ? ", "
                                                         : " and "),
                    error->operands[i]);
    append_advice(out, error, query);
    return g_string_free(out, FALSE);
}
