#include "engine/translate/unfold.h"

#include "engine/base/remedy.h"
#include "engine/base/text.h"
#include "engine/translate/property_path.h"

VarOrTerm unfolder_new_variable(Unfolder *unfolder, const char *name)
{
    if (unfolder->query->variables->len > UNFOLD_MAX_VARIABLES && !unfolder->error)
        error_set(&unfolder->error, RHO_ERROR_LIMIT,
                  "the printed query would need too many variables");
    return (VarOrTerm){.var = query_add_variable(unfolder->query, name, true)};
}

void unfolder_refuse(Unfolder *unfolder, const char *what)
{
    if (!unfolder->error && unfolder->target != &ALL_PATHS)
        dialect_refuse(unfolder->target->dialect, what, &unfolder->error);
}

void unfolder_refuse_inferred(Unfolder *unfolder, const char *what)
{
    bool is_first = !unfolder->error;
    unfolder_refuse(unfolder, what);
    if (is_first && unfolder->error)
        error_add_remedies(unfolder->error, RHO_REMEDY_NO_RULES);
}

static Op *no_solutions(Unfolder *unfolder)
{
    return op_new(unfolder->arena, OP_UNION, NULL, 0);
}

static bool is_no_solutions(const Op *op)
{
    return op->kind == OP_UNION && !op->n_inputs;
}

static Op *unite(Unfolder *unfolder, Op *const *branches, size_t count)
{
    return op_flattened(unfolder->arena, OP_UNION, branches, count);
}

/* The grammar takes no literal as a predicate, and no graph has one. */
static Op *triple(Unfolder *unfolder, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    if (p.term && term_kind(p.term) == TERM_LITERAL)
        return no_solutions(unfolder);
    return op_triple(unfolder->arena, s, p, o);
}

static bool is_single_term(const Test *test)
{
    return test->kind == TEST_TERMS && test->count == 1;
}

static Op *unfold_step(Unfolder *unfolder, VarOrTerm s, const Path *step, VarOrTerm o)
{
    if (step->axis == AXIS_JUMP) {
        unfolder_refuse_inferred(unfolder, "a path that ends at a term which the rules supply; "
                                           "print it in nsparql, or turn reasoning off");
        return no_solutions(unfolder);
    }
    VarOrTerm from = step->inverse ? o : s;
    VarOrTerm to = step->inverse ? s : o;
    const Test *test = step->test;
    bool is_named = is_single_term(test) || test->kind == TEST_VARIABLE;
    VarOrTerm tested =
        is_named ? (VarOrTerm){is_single_term(test) ? test->terms[0] : NULL, test->var}
                 : unfolder_new_variable(unfolder, step->axis == AXIS_NEXT ? "p" : "node");
    g_auto(Conjunction) all = conjunction_new(unfolder);
    conjunction_join(&all, step->axis == AXIS_NEXT   ? triple(unfolder, from, tested, to)
                           : step->axis == AXIS_EDGE ? triple(unfolder, from, to, tested)
                                                     : triple(unfolder, tested, from, to));
    if (!is_named)
        conjunction_test(&all, tested, test);
    return conjunction_pattern(&all);
}

/* Whether every match of the path has a subject or an object at its end, or else at its start. */
static bool has_node_at(const Path *path, bool end)
{
    if (path->kind == PATH_STEP)
        return path->axis == AXIS_NEXT ||
               path->axis == (end != path->inverse ? AXIS_NODE : AXIS_EDGE);
    if (path->kind == PATH_SEQUENCE && path->n_parts)
        return has_node_at(path->parts[end ? path->n_parts - 1 : 0], end);
    bool has = path->kind == PATH_ALTERNATIVE || path->kind == PATH_PLUS;
    for (size_t i = 0; has && i < path->n_parts; i++)
        has = has_node_at(path->parts[i], end);
    return has;
}

/* The position of the first part from `at` on that is not a `self` step. */
static size_t skip_tests(const Path *sequence, size_t at)
{
    while (at < sequence->n_parts && path_is_self(sequence->parts[at]))
        at++;
    return at;
}

/* The end of the longest run of parts from `start` that the dialect can write as one path, less
 * the tests at its end. A part that it cannot write is a run of its own. */
static size_t end_of_run(const Unfolder *unfolder, const Path *sequence, size_t start)
{
    size_t end = start;
    while (end < sequence->n_parts && language_has_path(unfolder->target, sequence->parts[end]))
        end++;
    while (end > start && path_is_self(sequence->parts[end - 1]))
        end--;
    return MAX(end, start + 1);
}

/* The sequence is not nullable, so its runs bind all the terms between them. */
static Op *unfold_sequence(Unfolder *unfolder, VarOrTerm s, const Path *path, VarOrTerm o)
{
    g_auto(Conjunction) all = conjunction_new(unfolder);
    bool after_node = false;
    for (size_t at = 0; at < path->n_parts;) {
        if (path_is_self(path->parts[at])) {
            conjunction_test(&all, s, path->parts[at++]->test);
            continue;
        }
        size_t end = end_of_run(unfolder, path, at);
        size_t next = skip_tests(path, end);
        const Path *run = path_sequence(unfolder->arena, path->parts + at, end - at);
        VarOrTerm to = next == path->n_parts ? o : unfolder_new_variable(unfolder, "node");
        bool on_node =
            after_node || (next < path->n_parts && has_node_at(path->parts[next], false));
        conjunction_join(&all,
                         unfold_path(unfolder, s, run, to, on_node ? ON_SOME_NODE : ON_SOME_TERM));
        after_node = has_node_at(run, true);
        s = to;
        at = end;
    }
    return conjunction_pattern(&all);
}

/* Matches the term as a subject, as an object and, if `as_predicate`, as that. */
static Op *occurrences(Unfolder *unfolder, VarOrTerm term, bool as_predicate)
{
    VarOrTerm a = unfolder_new_variable(unfolder, "any");
    VarOrTerm b = unfolder_new_variable(unfolder, "any");
    Op *places[] = {triple(unfolder, term, a, b), triple(unfolder, a, b, term),
                    triple(unfolder, a, term, b)};
    return unite(unfolder, places, as_predicate ? 3 : 2);
}

/* The zero-length matches of `path`. */
static Op *unfold_zero_length(Unfolder *unfolder, VarOrTerm s, const Path *path, VarOrTerm o,
                              ZeroLengthDomain domain)
{
    Arena *arena = unfolder->arena;
    VarOrTerm term = o.term ? o : s;
    VarOrTerm other = o.term ? s : o;
    if (other.term && strcmp(other.term, term.term) != 0)
        return no_solutions(unfolder);
    g_auto(Conjunction) all = conjunction_new(unfolder);
    if (!term.term) {
        Op *terms = occurrences(unfolder, term, domain == ON_ALL_TERMS || domain == ON_SOME_TERM);
        conjunction_join(&all, other.var == term.var ? terms
                                                     : op_extend(arena, terms, other.var,
                                                                 expr_variable(arena, term.var)));
    } else if (!other.term) {
        conjunction_join(&all, op_value(arena, other.var, term.term));
    }
    if (term.term && domain == ON_ALL_TERMS)
        conjunction_exists(&all, occurrences(unfolder, term, true));
    conjunction_zero_length(&all, term, path);
    return conjunction_pattern(&all);
}

/* Whether the dialect's zero-length paths match the terms of `domain`. */
static bool zero_length_agrees(ZeroLength zero_length, ZeroLengthDomain domain, bool has_constant)
{
    if (zero_length == ZERO_LENGTH_ANY || domain == ON_SOME_NODE)
        return true;
    if (zero_length == ZERO_LENGTH_ON_TERMS)
        return domain != ON_SPARQL_TERMS;
    if (zero_length == ZERO_LENGTH_ON_NODES)
        return domain == ON_SPARQL_TERMS && !has_constant;
    return domain == ON_SPARQL_TERMS || (domain == ON_SOME_TERM && has_constant);
}

static bool is_repetition(const Path *path)
{
    return path->kind == PATH_STAR || path->kind == PATH_PLUS || path->kind == PATH_OPTIONAL;
}

/* A path that the dialect can write. In SPARQL `p* / q*` is a join, which loses a constant that
 * the graph lacks; under `?` it is one path. */
static Op *as_written(Unfolder *unfolder, VarOrTerm s, const Path *path, VarOrTerm o)
{
    if (path->kind == PATH_STEP && path->axis == AXIS_NEXT && is_single_term(path->test))
        return unfold_step(unfolder, s, path, o);
    Dialect dialect = unfolder->target->dialect;
    if (dialect == DIALECT_SPARQL && path_is_nullable(path) && !is_repetition(path))
        path = path_repeat(unfolder->arena, PATH_OPTIONAL, path);
    if (dialect == DIALECT_PSPARQL)
        path = constrain_path(unfolder, path);
    return op_path(unfolder->arena, s, path, o);
}

static bool is_kind_test(const Path *path)
{
    return path_is_self(path) && path->test->kind == TEST_KINDS;
}

/* FILTER says this plainly, where a dialect would need an extension or a constraint. */
static bool has_kind_test_at_end(const Path *path)
{
    return path->kind == PATH_SEQUENCE && path->n_parts &&
           (is_kind_test(path->parts[0]) || is_kind_test(path->parts[path->n_parts - 1]));
}

static Op *unfold_alternative(Unfolder *unfolder, VarOrTerm s, const Path *path, VarOrTerm o)
{
    g_autofree Op **branches = g_new(Op *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++)
        branches[i] = unfold_path(unfolder, s, path->parts[i], o, ON_SOME_TERM);
    return unite(unfolder, branches, path->n_parts);
}

Op *unfold_path(Unfolder *unfolder, VarOrTerm s, const Path *path, VarOrTerm o,
                ZeroLengthDomain domain)
{
    const PathLanguage *target = unfolder->target;
    if (unfolder->error || path_is_nothing(path))
        return no_solutions(unfolder);
    bool nullable = path_is_nullable(path);
    bool has_constant = s.term || o.term;
    bool needs_filter = has_kind_test_at_end(path) && (!nullable || has_constant);
    if (language_has_path(target, path) && !needs_filter &&
        (!nullable || zero_length_agrees(target->zero_length, domain, has_constant)))
        return as_written(unfolder, s, path, o);
    if (nullable) {
        const Path *nonempty = path_nonempty_part(unfolder->arena, path, path_identity());
        Op *hops = unfold_path(unfolder, s, nonempty, o, domain);
        return unite(unfolder, (Op *[]){hops, unfold_zero_length(unfolder, s, path, o, domain)}, 2);
    }
    if (path->kind == PATH_STEP)
        return unfold_step(unfolder, s, path, o);
    if (path->kind == PATH_SEQUENCE)
        return unfold_sequence(unfolder, s, path, o);
    if (path->kind == PATH_ALTERNATIVE)
        return unfold_alternative(unfolder, s, path, o);
    g_autofree char *text = unfolder->print(unfolder->query, op_path(unfolder->arena, s, path, o));
    g_autofree char *shown = text_shorten(text, 400);
    g_autofree char *what =
        g_strdup_printf("%s: a repetition there can hold only %s. Choose another dialect, or run "
                        "the query instead of printing it",
                        shown, target->limits);
    unfolder_refuse(unfolder, what);
    return no_solutions(unfolder);
}

/* Whether it matches nothing twice, and binds no variable but `vars`. */
static bool is_set(const Unfolder *unfolder, const Op *op, const VarSet *vars)
{
    if (op->kind == OP_FILTER)
        return is_set(unfolder, op->inputs[0], vars);
    if (op->kind != OP_TRIPLE && op->kind != OP_PATH)
        return is_no_solutions(op);
    g_auto(VarSet) scope = {0};
    varset_add_scope(&scope, op);
    return scope.count <= vars->count &&
           (op->kind == OP_TRIPLE || unfolder->target->dialect != DIALECT_SPARQL ||
            is_repetition(op->path));
}

/* Puts `unfolded` in the place of `op`, with each of its solutions once. */
static void replace(Unfolder *unfolder, Op *op, Op *unfolded)
{
    g_auto(VarSet) vars = {0};
    varset_add_scope(&vars, op);
    if (!is_set(unfolder, unfolded, &vars)) {
        Op *project = op_project(unfolder->arena, unfolded, vars.vars, vars.count);
        unfolded = op_new(unfolder->arena, OP_DISTINCT, &project, 1);
    }
    *op = *unfolded;
}

/* The triples that the graph has, under their own predicates and under those above them. */
static Op *unfold_asserted(Unfolder *unfolder, const Op *op, const Path *up)
{
    g_auto(Conjunction) own = conjunction_new(unfolder);
    conjunction_join(&own, triple(unfolder, op->s, op->p, op->o));
    conjunction_zero_length(&own, op->p, up);
    const Path *nonempty = path_nonempty_part(unfolder->arena, up, path_identity());
    if (path_is_nothing(nonempty))
        return conjunction_pattern(&own);
    VarOrTerm below = unfolder_new_variable(unfolder, "p");
    g_auto(Conjunction) inherited = conjunction_new(unfolder);
    conjunction_join(&inherited, triple(unfolder, op->s, below, op->o));
    conjunction_join(&inherited, unfold_path(unfolder, below, nonempty, op->p, ON_SOME_TERM));
    return unite(unfolder, (Op *[]){conjunction_pattern(&own), conjunction_pattern(&inherited)}, 2);
}

static Op *unfold_view(Unfolder *unfolder, const Op *op)
{
    const EntailedView *view = op->view;
    const Path *up = prepare_path(unfolder, view->up);
    g_autofree Op **branches = g_new(Op *, view->n_derived + 1);
    branches[0] = unfold_asserted(unfolder, op, up);
    for (size_t i = 0; i < view->n_derived; i++) {
        const Path *path = prepare_path(unfolder, view->derived[i].path);
        VarOrTerm predicate = {view->derived[i].predicate};
        g_auto(Conjunction) derived = conjunction_new(unfolder);
        conjunction_join(&derived, unfold_path(unfolder, op->s, path, op->o, ON_ALL_TERMS));
        conjunction_join(&derived, unfold_path(unfolder, predicate, up, op->p, ON_SPARQL_TERMS));
        branches[i + 1] = conjunction_pattern(&derived);
    }
    g_auto(Conjunction) all = conjunction_new(unfolder);
    conjunction_join(&all, unite(unfolder, branches, view->n_derived + 1));
    if (view->subject_kinds)
        conjunction_test(&all, op->s, test_kinds(unfolder->arena, view->subject_kinds));
    return conjunction_pattern(&all);
}

static void unfold_pattern(Unfolder *unfolder, Op *op)
{
    ZeroLength zero_length = unfolder->target->zero_length;
    if (zero_length == ZERO_LENGTH_ANY ||
        (op->stateful_path && !path_is_nothing(op->stateful_path) &&
         prepare_stateful_path(unfolder, op)))
        return;
    Arena *arena = unfolder->arena;
    const Path *path = prepare_path(unfolder, op->path);
    bool between_variables = !op->s.term && !op->o.term;
    bool over_terms = op->over_terms || (op->over_any_term && between_variables);
    ZeroLengthDomain domain = over_terms ? ON_ALL_TERMS : ON_SPARQL_TERMS;
    if (zero_length == ZERO_LENGTH_ON_TERMS && !over_terms && between_variables &&
        path_is_nullable(path)) {
        path = SEQUENCE(arena, path_step(arena, AXIS_SELF, false, test_is_node(arena)), path);
        domain = ON_ALL_TERMS;
    }
    replace(unfolder, op, unfold_path(unfolder, op->s, path, op->o, domain));
}

void unfold_op(Op *op, void *data)
{
    Unfolder *unfolder = data;
    if (op->kind == OP_PATH) {
        unfold_pattern(unfolder, op);
    } else if (op->kind == OP_TRIPLE) {
        replace(unfolder, op,
                op->view ? unfold_view(unfolder, op) : triple(unfolder, op->s, op->p, op->o));
    } else if (op->kind == OP_DISTINCT && op->inputs[0]->inputs[0]->kind == OP_DISTINCT) {
        /* One DISTINCT is enough, unless the inner one has an order to keep. */
        Op *inner = op->inputs[0]->inputs[0]->inputs[0]->inputs[0];
        if (inner->kind != OP_ORDER)
            op->inputs[0]->inputs[0] = inner;
    }
}

Op *unfold_copy(Unfolder *unfolder, const Op *pattern)
{
    Op *copy = op_copy(unfolder->arena, pattern);
    op_walk(copy, unfold_op, unfolder);
    return copy;
}
