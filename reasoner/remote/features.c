#include "reasoner/remote/features.h"

#include "engine/algebra/scope.h"
#include "engine/expr/datatype.h"
#include "engine/expr/extensions.h"
#include "engine/rdf/vocab.h"
#include "rewrite/sparql11/quirks_jena.h"

/* Whether each solution matches some triple, and there is no subquery or inner GRAPH. */
static bool is_plain_in_graph(const Op *op)
{
    if (op->kind == OP_TRIPLE || op->kind == OP_FILTER)
        return op->kind == OP_TRIPLE || is_plain_in_graph(op->inputs[0]);
    bool some = false;
    for (size_t i = 0; i < op->n_inputs; i++) {
        const Op *input = op->inputs[i];
        bool plain = is_plain_in_graph(input);
        if (!plain && (op->kind != OP_JOIN || input->kind != OP_VALUES))
            return false;
        some |= plain;
    }
    return some && (op->kind == OP_JOIN || op->kind == OP_UNION);
}

/* Virtuoso 7.2 returns wrong rows, or crashes, on much of SPARQL beyond the plain shapes that the
 * next functions accept. tests/stores/test_virtuoso.py checks it on those. */

static bool is_bound(const Expr *expr, const VarSet *bound)
{
    return expr->kind == EXPR_VARIABLE && varset_has(bound, expr->var);
}

static bool is_test(const Expr *expr, Function function, const VarSet *bound)
{
    return expr->kind == EXPR_CALL && expr->function == function && is_bound(expr->args[0], bound);
}

/* Accepts only conditions that most IRIs satisfy. Others can contradict a variable's position, as
 * isLiteral() of a subject does, and when Virtuoso proves a pattern empty, its ASK and COUNT see
 * one solution. */
static bool is_plain_condition(const Expr *expr, const VarSet *bound)
{
    if (expr->kind != EXPR_CALL)
        return false;
    if (expr->function == FN_NOT)
        return is_test(expr->args[0], FN_IS_BLANK, bound) ||
               is_test(expr->args[0], FN_IS_LITERAL, bound);
    if (is_test(expr, FN_NOT_EQUAL, bound))
        return expr->args[1]->kind == EXPR_TERM && term_kind(expr->args[1]->term) == TERM_IRI;
    bool plain = expr->function == FN_AND;
    for (size_t i = 0; plain && i < expr->n_args; i++)
        plain = is_plain_condition(expr->args[i], bound);
    return plain || is_test(expr, FN_IS_IRI, bound);
}

static bool same_variable(VarOrTerm a, VarOrTerm b)
{
    return !a.term && !b.term && a.var == b.var;
}

/* Triple patterns, perhaps in a GRAPH, with plain conditions on variables that they bind. One with
 * no variable is rewritten into an EXISTS, which Virtuoso may take for true. */
static bool is_plain_pattern(const Op *op)
{
    if (op->kind == OP_TRIPLE)
        return (!op->s.term || !op->p.term || !op->o.term) && !same_variable(op->s, op->p) &&
               !same_variable(op->p, op->o) && !same_variable(op->s, op->o);
    g_auto(VarSet) bound = {0};
    varset_add_scope(&bound, op);
    bool plain = op->kind == OP_GRAPH ||
                 (op->kind == OP_FILTER && is_plain_condition(op->expr, &bound)) ||
                 (op->kind == OP_JOIN && op->n_inputs);
    for (size_t i = 0; plain && i < op->n_inputs; i++)
        plain = (op->kind != OP_JOIN || op->inputs[i]->kind == OP_TRIPLE) &&
                is_plain_pattern(op->inputs[i]);
    return plain;
}

/* Virtuoso 7.2.16 takes a key that nothing binds for no key: it counts a group where there is no
 * solution, and with no aggregate it does not group at all. */
static bool has_bound_keys(const Op *group)
{
    g_auto(VarSet) bound = {0};
    varset_add_scope(&bound, group->inputs[0]);
    for (size_t i = 0; i < group->n_vars; i++)
        if (!varset_has(&bound, group->vars[i]))
            return false;
    return true;
}

static bool is_plain_modifier(const Op *op)
{
    bool plain = op->kind != OP_EXTEND || op->expr->kind == EXPR_VARIABLE;
    plain &= op->kind != OP_GROUP || has_bound_keys(op);
    for (size_t i = 0; i < op->n_keys; i++)
        plain &= op->keys[i].expr->kind == EXPR_VARIABLE;
    for (size_t i = 0; i < op->n_aggregates; i++) {
        const Aggregate *aggregate = &op->aggregates[i];
        plain &= aggregate->kind == AGGREGATE_COUNT &&
                 (aggregate->expr ? aggregate->expr->kind == EXPR_VARIABLE : !aggregate->distinct);
    }
    return plain;
}

/* ORDER BY is not among the modifiers: with it, Virtuoso mixes up the kinds of terms, may drop an
 * EXISTS, and under a LIMIT may drop repeated rows. */
static bool is_plain_query(const Query *query)
{
    static const OpKind MODIFIERS[] = {OP_SLICE,   OP_DISTINCT, OP_REDUCED,
                                       OP_PROJECT, OP_EXTEND,   OP_GROUP};
    const Op *op = query->root;
    for (size_t i = 0; i < G_N_ELEMENTS(MODIFIERS); i++)
        for (bool again = true; again && op->kind == MODIFIERS[i] && is_plain_modifier(op);) {
            again = op->kind == OP_EXTEND;
            op = op->inputs[0];
        }
    return query->form == FORM_DESCRIBE ? query->n_described == 1 && query->described[0].term
                                        : is_plain_pattern(op);
}

/* Whether each VALUES among the inputs lists only IRIs, and is joined to one triple pattern and to
 * nothing else but other such tables. */
static bool has_plain_tables(const Op *op)
{
    size_t n_tables = 0;
    for (size_t i = 0; i < op->n_inputs; i++) {
        const Op *input = op->inputs[i];
        n_tables += input->kind == OP_VALUES;
        for (size_t j = 0; input->kind == OP_VALUES && j < input->n_rows * input->n_vars; j++)
            if (!input->cells[j] || term_kind(input->cells[j]) != TERM_IRI)
                return false;
    }
    return !n_tables || (op->kind == OP_JOIN && op->n_inputs == n_tables + 1 &&
                         op->inputs[n_tables]->kind == OP_TRIPLE);
}

/* Virtuoso adds an OFFSET above a subquery to the LIMIT, unless DISTINCT or grouping comes between.
 */
static bool skips_in_subquery(const Op *op)
{
    if (op->kind != OP_SLICE || !op->offset)
        return false;
    op = op->inputs[0]->kind == OP_REDUCED ? op->inputs[0]->inputs[0] : op->inputs[0];
    if (op->kind != OP_PROJECT)
        return false;
    while (op->kind == OP_PROJECT || op->kind == OP_EXTEND || op->kind == OP_FILTER)
        op = op->inputs[0];
    return op->kind == OP_DISTINCT;
}

static bool joins_subquery(const Op *op)
{
    for (size_t i = 0; op->kind == OP_JOIN && i < op->n_inputs; i++)
        if (op->inputs[i]->kind == OP_DISTINCT)
            return true;
    return false;
}

/* Whether Jena may stream rows into a subquery with LIMIT or OFFSET: those on its left, unless the
 * subquery is the whole operand, or those of a table on its right. */
static bool exposes_limit(const Op *op)
{
    bool sliced = false;
    for (size_t i = 0; (op->kind == OP_JOIN || op->kind == OP_LEFT_JOIN) && i < op->n_inputs; i++) {
        const Op *input = op->inputs[i];
        if (sliced && op->kind == OP_JOIN && jena_sees_values(input))
            return true;
        if (!op_contains(input, OP_SLICE))
            continue;
        if (i && input->kind != OP_SLICE)
            return true;
        sliced = true;
    }
    return false;
}

/* The casts of SPARQL 1.1, section 17.5. */
static bool is_standard_cast(const char *function)
{
    static const char *const CASTS[] = {
        XSD("boolean"), XSD("double"),   XSD("float"),  XSD("decimal"),
        XSD("integer"), XSD("dateTime"), XSD("string"), NULL,
    };
    return g_strv_contains(CASTS, function);
}

typedef struct {
    bool local;   /* One that the local evaluator has. */
    bool foreign; /* One that only the store can have, such as GeoSPARQL's. */
} ExtensionCalls;

static void note_calls(const Expr *expr, ExtensionCalls *calls)
{
    if (expr && expr->kind == EXPR_EXTENSION && !is_standard_cast(expr->term)) {
        Span iri = term_split(span_of(expr->term)).value;
        *(datatype_find(iri) || extension_find(iri) ? &calls->local : &calls->foreign) = true;
    }
    for (size_t i = 0; expr && i < expr->n_args; i++)
        note_calls(expr->args[i], calls);
}

static void note_extensions(Op *op, void *calls)
{
    note_calls(op->expr, calls);
    for (size_t i = 0; i < op->n_keys; i++)
        note_calls(op->keys[i].expr, calls);
    for (size_t i = 0; i < op->n_aggregates; i++)
        note_calls(op->aggregates[i].expr, calls);
}

const char *features_check_functions(Query *query, bool allow_foreign)
{
    ExtensionCalls calls = {0};
    query_walk(query, note_extensions, &calls);
    return (calls.foreign ? !allow_foreign : calls.local)
               ? "stores evaluate extension functions differently, or not at all"
               : NULL;
}

static CapabilitySet if_needed(bool needed, Capability capability)
{
    return needed ? 1U << capability : 0;
}

static void note_features(Op *op, void *needed)
{
    *(CapabilitySet *)needed |=
        if_needed(op->kind == OP_PATH, CAPABILITY_RECURSIVE_PATHS) |
        if_needed(op->kind == OP_GRAPH && !is_plain_in_graph(op->inputs[0]),
                  CAPABILITY_COMPLEX_GRAPHS) |
        if_needed(exposes_limit(op), CAPABILITY_SCOPED_LIMITS) |
        if_needed(!has_plain_tables(op) || skips_in_subquery(op) || joins_subquery(op),
                  CAPABILITY_NESTED_PATTERNS);
}

typedef struct {
    bool has_wide_values;
    size_t n_patterns;
} QuerySize;

static void note_size(Op *op, void *data)
{
    QuerySize *size = data;
    size->has_wide_values |= op->kind == OP_VALUES && op->n_vars > 1;
    size->n_patterns += op->kind == OP_TRIPLE;
}

static bool has_join(const Op *op)
{
    while (op->n_inputs == 1)
        op = op->inputs[0];
    return op->n_inputs > 1;
}

CapabilitySet features_of_query(const Query *query)
{
    return if_needed(!is_plain_query(query), CAPABILITY_NESTED_PATTERNS);
}

CapabilitySet features_of_lowered(const Query *original, Query *lowered)
{
    CapabilitySet needed = features_of_query(original);
    QuerySize size = {0};
    query_walk(lowered, note_features, &needed);
    query_walk(lowered, note_size, &size);
    return needed | if_needed(size.n_patterns > MAX_PLAIN_PATTERNS, CAPABILITY_LARGE_QUERIES) |
           if_needed(size.has_wide_values && has_join(original->root), CAPABILITY_NESTED_PATTERNS);
}

static void note_length(Op *op, void *longest)
{
    if (op->kind == OP_VALUES)
        *(size_t *)longest = MAX(*(size_t *)longest, op->n_rows);
}

size_t features_longest_values(Query *query)
{
    size_t longest = 0;
    query_walk(query, note_length, &longest);
    return longest;
}

bool features_is_plain_condition(const Expr *condition, const Op *pattern)
{
    g_auto(VarSet) bound = {0};
    varset_add_scope(&bound, pattern);
    return is_plain_condition(condition, &bound);
}
