/* Unfolds the test of a step into patterns and filters on the tested term, in one pass over the
 * test.
 *
 * Example: on ?x, the test `[next::p] and not isBlank` becomes `?x p ?end FILTER(!isBlank(?x))`. */
#include "engine/rdf/vocab.h"
#include "engine/translate/unfold.h"

Conjunction conjunction_new(Unfolder *unfolder)
{
    return (Conjunction){unfolder, g_ptr_array_new(), g_ptr_array_new()};
}

void conjunction_clear(Conjunction *conjunction)
{
    g_ptr_array_unref(conjunction->patterns);
    g_ptr_array_unref(conjunction->filters);
}

/* Each pattern binds all that its filters read, so these may move up. */
void conjunction_join(Conjunction *conjunction, Op *pattern)
{
    if (pattern->kind == OP_FILTER) {
        conjunction_join(conjunction, pattern->inputs[0]);
        g_ptr_array_add(conjunction->filters, pattern->expr);
    } else {
        g_ptr_array_add(conjunction->patterns, pattern);
    }
}

static Expr *call(Arena *arena, Function function, Expr *argument)
{
    return expr_call(arena, function, &argument, 1);
}

static Expr *connect(Arena *arena, Function function, const GPtrArray *operands)
{
    if (!operands->len)
        return expr_term(arena, function == FN_AND ? "\"true\"^^" XSD("boolean")
                                                   : "\"false\"^^" XSD("boolean"));
    return operands->len == 1 ? operands->pdata[0]
                              : expr_call(arena, function, (Expr **)operands->pdata, operands->len);
}

Op *conjunction_pattern(const Conjunction *conjunction)
{
    Arena *arena = conjunction->unfolder->arena;
    const GPtrArray *patterns = conjunction->patterns;
    Op *join = patterns->len == 1 ? patterns->pdata[0]
                                  : op_new(arena, OP_JOIN, (Op **)patterns->pdata, patterns->len);
    const GPtrArray *filters = conjunction->filters;
    return filters->len ? op_filter(arena, join, connect(arena, FN_AND, filters)) : join;
}

static Expr *as_condition(const Conjunction *conjunction)
{
    Arena *arena = conjunction->unfolder->arena;
    return conjunction->patterns->len ? expr_exists(arena, conjunction_pattern(conjunction))
                                      : connect(arena, FN_AND, conjunction->filters);
}

void conjunction_exists(Conjunction *conjunction, Op *pattern)
{
    g_ptr_array_add(conjunction->filters, expr_exists(conjunction->unfolder->arena, pattern));
}

static Expr *value_of(Arena *arena, VarOrTerm value)
{
    return value.term ? expr_term(arena, value.term) : expr_variable(arena, value.var);
}

static Expr *is_one_of(Arena *arena, VarOrTerm term, const Test *test)
{
    g_autoptr(GPtrArray) options = g_ptr_array_new();
    for (size_t i = 0; i < test->count; i++) {
        Expr *pair[] = {value_of(arena, term), expr_term(arena, test->terms[i])};
        g_ptr_array_add(options, expr_call(arena, FN_SAME_TERM, pair, 2));
    }
    return connect(arena, FN_OR, options);
}

static void demand_kinds(Conjunction *conjunction, VarOrTerm term, unsigned kinds)
{
    static const struct {
        unsigned kind;
        Function function;
    } KINDS[] = {{TERM_IRI, FN_IS_IRI}, {TERM_BLANK, FN_IS_BLANK}, {TERM_LITERAL, FN_IS_LITERAL}};
    Arena *arena = conjunction->unfolder->arena;
    if (term.term && (kinds & term_kind(term.term)))
        return;
    bool is_single = kinds == TERM_IRI || kinds == TERM_BLANK || kinds == TERM_LITERAL;
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
        if (is_single != ((kinds & KINDS[i].kind) != 0))
            continue;
        Expr *is_kind = call(arena, KINDS[i].function, value_of(arena, term));
        g_ptr_array_add(conjunction->filters, is_single ? is_kind : call(arena, FN_NOT, is_kind));
    }
}

/* A blank node has no label. */
static void demand_label(Conjunction *conjunction, VarOrTerm term, const char *regex)
{
    Arena *arena = conjunction->unfolder->arena;
    g_autoptr(GString) literal = g_string_new(NULL);
    term_append_literal(literal, span_of(regex), span_of(""), span_of(""));
    Expr *args[] = {call(arena, FN_STR, value_of(arena, term)),
                    expr_term(arena, arena_strdup(arena, literal->str))};
    demand_kinds(conjunction, term, TERM_IRI | TERM_LITERAL);
    g_ptr_array_add(conjunction->filters, expr_call(arena, FN_REGEX, args, 2));
}

/* The subquery keeps the pattern's own variables apart from those of its other uses. */
static void demand_solution(Conjunction *conjunction, VarOrTerm term, const Test *test)
{
    Unfolder *unfolder = conjunction->unfolder;
    Arena *arena = unfolder->arena;
    Op *pattern = unfold_copy(unfolder, test->pattern);
    Expr *own = expr_variable(arena, test->var);
    if (term.term) {
        Expr *same = expr_call(arena, FN_SAME_TERM, (Expr *[]){own, value_of(arena, term)}, 2);
        conjunction_exists(conjunction, op_filter(arena, pattern, same));
        return;
    }
    Op *bound = op_filter(arena, pattern, call(arena, FN_BOUND, own));
    conjunction_join(conjunction,
                     op_project(arena, op_extend(arena, bound, term.var, own), &term.var, 1));
}

/* Drops the trailing parts that match every term with length zero: they cannot change which terms
 * start the path. */
static const Path *without_nullable_suffix(Arena *arena, const Path *path)
{
    if (path->kind != PATH_SEQUENCE)
        return path;
    size_t count = path->n_parts;
    while (count && path_is_reflexive(path->parts[count - 1]))
        count--;
    return path_sequence(arena, path->parts, count);
}

/* The one term that the path must end on, or NULL. */
static const char *last_term(const Path *path)
{
    if (path->kind != PATH_SEQUENCE || !path->n_parts)
        return NULL;
    const Path *last = path->parts[path->n_parts - 1];
    return path_is_self(last) && last->test->kind == TEST_TERMS && last->test->count == 1
               ? last->test->terms[0]
               : NULL;
}

static void demand_start(Conjunction *conjunction, VarOrTerm term, const Path *path)
{
    Unfolder *unfolder = conjunction->unfolder;
    Arena *arena = unfolder->arena;
    path = without_nullable_suffix(arena, path);
    if (path_is_reflexive(path))
        return;
    VarOrTerm end = {last_term(path)};
    if (end.term)
        path = path_sequence(arena, path->parts, path->n_parts - 1);
    else
        end = unfolder_new_variable(unfolder, "end");
    if (end.term || !path_is_nullable(path)) {
        conjunction_join(conjunction, unfold_path(unfolder, term, path, end, ON_SOME_TERM));
        return;
    }
    g_auto(Conjunction) zero_length = conjunction_new(unfolder);
    conjunction_zero_length(&zero_length, term, path);
    const Path *nonempty = path_nonempty_part(arena, path, path_identity());
    Expr *options[] = {
        as_condition(&zero_length),
        expr_exists(arena, unfold_path(unfolder, term, nonempty, end, ON_SOME_TERM))};
    g_ptr_array_add(conjunction->filters,
                    path_is_nothing(nonempty) ? options[0] : expr_call(arena, FN_OR, options, 2));
}

static void demand_failure(Conjunction *conjunction, VarOrTerm term, const Test *test)
{
    g_auto(Conjunction) passes = conjunction_new(conjunction->unfolder);
    conjunction_test(&passes, term, test);
    g_ptr_array_add(conjunction->filters,
                    call(conjunction->unfolder->arena, FN_NOT, as_condition(&passes)));
}

void conjunction_test(Conjunction *conjunction, VarOrTerm term, const Test *test)
{
    Arena *arena = conjunction->unfolder->arena;
    switch (test->kind) {
    case TEST_ANY:
        break;
    case TEST_TERMS:
        g_ptr_array_add(conjunction->filters, is_one_of(arena, term, test));
        break;
    case TEST_KINDS:
        demand_kinds(conjunction, term, test->kinds);
        break;
    case TEST_PATH:
        demand_start(conjunction, term, test->path);
        break;
    case TEST_NOT:
        demand_failure(conjunction, term, test->tests[0]);
        break;
    case TEST_ALL:
        for (size_t i = 0; i < test->count; i++)
            conjunction_test(conjunction, term, test->tests[i]);
        break;
    case TEST_VARIABLE:
        unfolder_refuse(conjunction->unfolder, "a constraint on a variable in a path; psparql can");
        break;
    case TEST_PATTERN:
        demand_solution(conjunction, term, test);
        break;
    case TEST_REGEX:
        demand_label(conjunction, term, test->regex);
        break;
    }
}

void conjunction_zero_length(Conjunction *conjunction, VarOrTerm term, const Path *path)
{
    if (path_is_reflexive(path))
        return;
    if (path_is_self(path)) {
        conjunction_test(conjunction, term, path->test);
    } else if (path->kind == PATH_SEQUENCE || path->kind == PATH_PLUS) {
        for (size_t i = 0; i < path->n_parts; i++)
            conjunction_zero_length(conjunction, term, path->parts[i]);
    } else {
        g_autoptr(GPtrArray) options = g_ptr_array_new();
        for (size_t i = 0; i < path->n_parts; i++) {
            if (!path_is_nullable(path->parts[i]))
                continue;
            g_auto(Conjunction) option = conjunction_new(conjunction->unfolder);
            conjunction_zero_length(&option, term, path->parts[i]);
            g_ptr_array_add(options, as_condition(&option));
        }
        g_ptr_array_add(conjunction->filters,
                        connect(conjunction->unfolder->arena, FN_OR, options));
    }
}
