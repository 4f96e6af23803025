/* Converts between nested tests and PSPARQL's constraints, for the dialects that have only one of
 * the two. Each step is converted by itself, and each test to a constraint once.
 *
 * Example: `next::[sp* / self::p]` and `#%[EDGE ?x]: { ?x sp* p }%` are the same step. */
#include "engine/translate/unfold.h"

/* A constraint that is one path from its variable, as a nested test; any other as it is. */
static const Test *as_nested(Unfolder *unfolder, const Test *test)
{
    Arena *arena = unfolder->arena;
    const Op *op = test->kind == TEST_PATTERN ? test->pattern : NULL;
    bool is_link = op && op->kind == OP_TRIPLE && op->p.term;
    if (!is_link && (!op || op->kind != OP_PATH || op->stateful_path))
        return test;
    const Path *path = is_link ? path_link(arena, op->p.term) : op->path;
    bool is_subject = !op->s.term && op->s.var == test->var;
    bool is_object = !op->o.term && op->o.var == test->var;
    VarOrTerm far = is_subject ? op->o : op->s;
    if (is_subject == is_object || (!far.term && path_is_nullable(path)))
        return test;
    path = prepare_path(unfolder, is_subject ? path : path_inverse(arena, path));
    if (far.term)
        path =
            SEQUENCE(arena, path, path_step(arena, AXIS_SELF, false, test_term(arena, far.term)));
    return test_path(arena, path);
}

/* RPL can nest a path on an edge only if that path is not nullable, so
 * next::[sp* / self::p] becomes next::p | next::[sp+ / self::p]. */
static const Path *split_edge_test(Arena *arena, const Path *step)
{
    if (step->axis != AXIS_NEXT || step->test->kind != TEST_PATH)
        return step;
    const Path *zero_length = path_zero_length_part(arena, step->test->path);
    if (!path_is_self(zero_length))
        return step;
    const Path *nonempty = path_nonempty_part(arena, step->test->path, path_identity());
    return ALTERNATIVE(arena, path_step(arena, AXIS_NEXT, step->inverse, zero_length->test),
                       path_step(arena, AXIS_NEXT, step->inverse, test_path(arena, nonempty)));
}

static const Path *prepare_step(const Path *step, void *data)
{
    Unfolder *unfolder = data;
    const Test *test = step->test;
    if (test->kind == TEST_ALL) /* This drops a wildcard before a constraint. */
        test = test_all(unfolder->arena, test->tests, test->count);
    step = path_step(unfolder->arena, step->axis, step->inverse, as_nested(unfolder, test));
    bool is_rpl = unfolder->target->dialect == DIALECT_RPL;
    return is_rpl ? split_edge_test(unfolder->arena, step) : step;
}

const Path *prepare_path(Unfolder *unfolder, const Path *path)
{
    if (unfolder->target->dialect == DIALECT_PSPARQL)
        return path;
    return path_map_steps(unfolder->arena, path, prepare_step, unfolder);
}

/* The parser lets a variable that the pattern does not start by binding range over all terms. That
 * need not be said. */
static Op *without_range(Arena *arena, const Op *pattern)
{
    Op *copy = op_copy(arena, pattern);
    Op *first = copy;
    while (first->n_inputs && first->kind != OP_UNION && first->kind != OP_GRAPH &&
           !needs_select(first))
        first = first->inputs[0];
    if (first->kind == OP_PATH && first->over_terms)
        *first = *op_new(arena, OP_JOIN, NULL, 0);
    return copy;
}

static const Test *as_constraint(Unfolder *unfolder, const Test *test)
{
    Test *constraint = g_hash_table_lookup(unfolder->constraints, test);
    if (constraint)
        return constraint;
    constraint = arena_copy(unfolder->arena, test, sizeof *test);
    if (test->kind == TEST_PATTERN) {
        constraint->pattern = unfold_copy(unfolder, without_range(unfolder->arena, test->pattern));
    } else {
        VarOrTerm term = unfolder_new_variable(unfolder, "x");
        g_auto(Conjunction) all = conjunction_new(unfolder);
        conjunction_test(&all, term, test);
        *constraint = (Test){TEST_PATTERN, .var = term.var, .pattern = conjunction_pattern(&all)};
    }
    g_hash_table_insert(unfolder->constraints, (Test *)test, constraint);
    return constraint;
}

/* Whether PSPARQL can write this test on an edge without a constraint. */
static bool is_psparql_atom(const Test *test)
{
    if (test->kind == TEST_NOT)
        return test_lists_iris(test->tests[0]) && test->tests[0]->count == 1;
    return test->kind == TEST_ANY || test->kind == TEST_VARIABLE || test_lists_iris(test);
}

static const Test *constrain_edge(Unfolder *unfolder, const Test *test)
{
    if (is_psparql_atom(test))
        return test;
    if (test->kind != TEST_ALL)
        return as_constraint(unfolder, test);
    g_autofree const Test **parts = g_new(const Test *, test->count);
    for (size_t i = 0; i < test->count; i++) {
        const Test *part = test->tests[i];
        bool leads = !i && is_psparql_atom(part) && part->count <= 1;
        parts[i] = leads ? part : as_constraint(unfolder, part);
    }
    return test_all(unfolder->arena, parts, test->count);
}

static const Path *constrain_step(const Path *step, void *data)
{
    Unfolder *unfolder = data;
    if (path_is_reflexive(step))
        return path_identity();
    const Test *test = (path_is_self(step) ? as_constraint : constrain_edge)(unfolder, step->test);
    return path_step(unfolder->arena, step->axis, step->inverse, test);
}

const Path *constrain_path(Unfolder *unfolder, const Path *path)
{
    return path_map_steps(unfolder->arena, path, constrain_step, unfolder);
}

static bool has_no_aggregates(const Path *step)
{
    const Test *test = step->test;
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        if (test->tests[i]->aggregates)
            return false;
    return !test->aggregates;
}

/* Counts the hops and the repetitions, and collects the points of the hops unless that is NULL.
 * Sets `copied` if a point comes twice. */
static size_t count_hops(const Path *path, GHashTable *points, bool *copied)
{
    bool is_hop = path->kind == PATH_STEP && !path_is_self(path);
    if (is_hop && points && !g_hash_table_add(points, GSIZE_TO_POINTER(path->test->point)))
        *copied = true;
    size_t count = is_hop || path->kind == PATH_STAR || path->kind == PATH_PLUS;
    for (size_t i = 0; i < path->n_parts; i++)
        count += count_hops(path->parts[i], points, copied);
    return count;
}

/* Aggregates range over the walks that reach no node twice by the same step of the text, so the
 * steps must stay as they were written. */
static bool has_steps_as_written(const Op *op)
{
    g_autoptr(GHashTable) points = g_hash_table_new(NULL, NULL);
    bool copied = false;
    return count_hops(op->stateful_path, points, &copied) == count_hops(op->path, NULL, NULL) &&
           !copied;
}

bool prepare_stateful_path(Unfolder *unfolder, Op *op)
{
    g_auto(VarSet) vars = {0};
    varset_add_path(&vars, op->stateful_path);
    bool has_aggregates = !path_all_steps(op->stateful_path, has_no_aggregates);
    bool is_whole = op->binds_path || has_aggregates;
    if (op->view && (op->binds_path || vars.count))
        unfolder_refuse_inferred(
            unfolder, "a variable in or for a path over inferred triples; turn reasoning off");
    else if (is_whole && unfolder->target->dialect != DIALECT_PSPARQL)
        unfolder_refuse(unfolder, "a path variable or a total along a path; psparql can");
    else if (has_aggregates && !has_steps_as_written(op))
        unfolder_refuse(unfolder, "a total along a path once rules, EXISTS or an interval that is "
                                  "open at both ends have multiplied its steps");
    else if (is_whole)
        op->path = constrain_path(unfolder, op->path);
    return is_whole;
}
