#include "rewrite/entail.h"

#include "engine/algebra/path_parts.h"
#include "engine/algebra/view.h"
#include "rewrite/compile/clause_path.h"

/* What a test says of a term without a graph. */
typedef enum {
    PASSES_NEVER,
    PASSES_SOMETIMES,
    PASSES_ALWAYS,
} StaticVerdict;

static const Path *entail_path(Entailer *entailer, const Path *path);

static const Path *use(Entailer *entailer, const PatternPath *pattern)
{
    entailer->failed |= !pattern;
    if (!pattern)
        return path_nothing();
    entailer->last_used = pattern;
    entailer->on_demand = entailer->on_demand ? entailer->on_demand : pattern->on_demand;
    return entailer->purpose == ENTAIL_TO_READ ? pattern->named : pattern->inlined;
}

static const Path *hierarchy_of(Entailer *entailer)
{
    return use(entailer, definitions_hierarchy(entailer->definitions));
}

static const Path *pairs_of(Entailer *entailer, Id predicate)
{
    return use(entailer, definitions_pattern(entailer->definitions, predicate, NO_ID));
}

static const DerivedPredicates *derived_of(Entailer *entailer)
{
    static const DerivedPredicates none = {0};
    const DerivedPredicates *derived = definitions_derived(entailer->definitions);
    entailer->failed |= !derived;
    return derived ? derived : &none;
}

static const Path *self_step(const Entailer *entailer, const Test *test)
{
    return path_step(entailer->arena, AXIS_SELF, false, test);
}

static const EntailedView *view_of(Entailer *entailer)
{
    if (entailer->has_view)
        return entailer->view;
    Arena *arena = entailer->arena;
    const DerivedPredicates *heads = derived_of(entailer);
    DerivedPredicate *derived = ARENA_NEW(arena, DerivedPredicate, heads->n_heads);
    EntailedView view = {.up = hierarchy_of(entailer), .derived = derived};
    bool inherits = !path_is_identity(view.up);
    for (size_t i = 0; i < heads->n_heads && !entailer->failed; i++) {
        const char *predicate = dict_text(entailer->terms, heads->predicates[i]).data;
        if (inherits || term_kind(predicate) == TERM_IRI)
            derived[view.n_derived++] =
                (DerivedPredicate){predicate, pairs_of(entailer, heads->predicates[i])};
    }
    if (inherits) /* A super-property may be a blank node or a literal, whose triples are hidden. */
        view.up = SEQUENCE(arena, view.up, self_step(entailer, test_kinds(arena, TERM_IRI)));
    entailer->has_view = true;
    entailer->view = inherits || view.n_derived ? arena_copy(arena, &view, sizeof view) : NULL;
    return entailer->view;
}

static void entail_visited(Op *op, void *entailer)
{
    entail_pattern(entailer, op);
}

static const Test *entail_test(Entailer *entailer, const Test *test)
{
    Arena *arena = entailer->arena;
    if (test->kind == TEST_PATTERN && entailer->purpose == ENTAIL_TO_RUN)
        return test;
    Test *entailed = arena_copy(arena, test, sizeof *test);
    if (test->kind == TEST_PATH) {
        entailed->path = entail_path(entailer, test->path);
    } else if (test->kind == TEST_PATTERN) {
        entailed->pattern = op_copy(arena, test->pattern);
        op_walk(entailed->pattern, entail_visited, entailer);
    } else if (test->kind == TEST_NOT || test->kind == TEST_ALL) {
        const Test **parts = ARENA_NEW(arena, const Test *, test->count);
        for (size_t i = 0; i < test->count; i++)
            parts[i] = entail_test(entailer, test->tests[i]);
        entailed->tests = parts;
    }
    return entailed;
}

static StaticVerdict passes(const Test *test, const char *term)
{
    StaticVerdict verdict = PASSES_ALWAYS;
    switch (test->kind) {
    case TEST_ANY:
        return PASSES_ALWAYS;
    case TEST_TERMS:
        for (size_t i = 0; i < test->count; i++)
            if (g_str_equal(test->terms[i], term))
                return PASSES_ALWAYS;
        return PASSES_NEVER;
    case TEST_KINDS:
        return test->kinds & term_kind(term) ? PASSES_ALWAYS : PASSES_NEVER;
    case TEST_NOT:
        return PASSES_ALWAYS - passes(test->tests[0], term);
    case TEST_ALL:
        for (size_t i = 0; i < test->count; i++) {
            StaticVerdict part = passes(test->tests[i], term);
            verdict = MIN(verdict, part);
        }
        return verdict;
    default:
        return PASSES_SOMETIMES;
    }
}

/* The closure's pairs for all the IRIs that pass `test`. */
static const Path *entail_tested_step(Entailer *entailer, const Test *test)
{
    Arena *arena = entailer->arena;
    const DerivedPredicates *derived = derived_of(entailer);
    const Path *up = hierarchy_of(entailer);
    const Test *visible =
        path_is_identity(up) || test->kind == TEST_ANY
            ? test
            : test_all(arena, (const Test *[]){test_kinds(arena, TERM_IRI), test}, 2);
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    g_ptr_array_add(parts, (Path *)hierarchy_step(arena, up, visible));
    for (size_t i = 0; i < derived->count && !entailer->failed; i++) {
        const char *term = dict_text(entailer->terms, derived->predicates[i]).data;
        StaticVerdict verdict = term_kind(term) == TERM_IRI ? passes(test, term) : PASSES_NEVER;
        if (verdict == PASSES_NEVER)
            continue;
        const Path *pairs = pairs_of(entailer, derived->predicates[i]);
        if (verdict == PASSES_SOMETIMES) {
            const Path *jump = path_step(arena, AXIS_JUMP, false, test_term(arena, term));
            const Path *condition = SEQUENCE(arena, jump, self_step(entailer, test));
            pairs = SEQUENCE(arena, self_step(entailer, test_path(arena, condition)), pairs);
        }
        g_ptr_array_add(parts, (Path *)pairs);
    }
    return path_alternative(arena, (const Path **)parts->pdata, parts->len);
}

/* The closure's pairs for one predicate, or at least those with `object` unless that is NULL. */
static const Path *entail_link(Entailer *entailer, const char *predicate, const char *object)
{
    Arena *arena = entailer->arena;
    if (term_kind(predicate) != TERM_IRI)
        return path_nothing();
    Id p = dict_find(entailer->terms, span_of(predicate));
    Id o = object ? dict_find(entailer->terms, span_of(object)) : NO_ID;
    if (p && (o || !object))
        return use(entailer, definitions_pattern(entailer->definitions, p, o));
    if (entailer->purpose == ENTAIL_TO_RUN) /* Neither the graph nor the rules have the term. */
        return path_link(arena, predicate);
    bool by_object = true;
    entailer->failed |= p && !definitions_are_by_object(entailer->definitions, p, &by_object);
    return by_object ? hierarchy_step(arena, hierarchy_of(entailer), test_term(arena, predicate))
                     : pairs_of(entailer, p);
}

static const Path *entail_forward_step(Entailer *entailer, Axis axis, const Test *test)
{
    Arena *arena = entailer->arena;
    if (axis == AXIS_EDGE || axis == AXIS_NODE)
        return view_step(arena, view_of(entailer), axis, test);
    if (axis != AXIS_NEXT)
        return path_step(arena, axis, false, test);
    if (test->kind != TEST_TERMS)
        return entail_tested_step(entailer, test);
    g_autofree const Path **parts = g_new(const Path *, test->count);
    for (size_t i = 0; i < test->count; i++)
        parts[i] = entail_link(entailer, test->terms[i], NULL);
    return path_alternative(arena, parts, test->count);
}

static const Path *entail_step(const Path *step, void *data)
{
    Entailer *entailer = data;
    const Path *forward =
        entail_forward_step(entailer, step->axis, entail_test(entailer, step->test));
    return step->inverse ? path_inverse(entailer->arena, forward) : forward;
}

static const Path *entail_path(Entailer *entailer, const Path *path)
{
    return path_map_steps(entailer->arena, path, entail_step, entailer);
}

static const Path *entail_only_test(const Path *step, void *data)
{
    Entailer *entailer = data;
    return path_step(entailer->arena, step->axis, step->inverse, entail_test(entailer, step->test));
}

static bool is_link_of(const Path *path, const char *predicate)
{
    return path->kind == PATH_STEP && path->axis == AXIS_NEXT && !path->inverse &&
           path->test->kind == TEST_TERMS && path->test->count == 1 &&
           g_str_equal(path->test->terms[0], predicate);
}

void entail_pattern(Entailer *entailer, Op *op)
{
    /* A stateful path sees each triple that it passes, so it keeps its steps, and takes them over
     * the triples of the closure. */
    if (op->stateful_path) {
        op->stateful_path =
            path_map_steps(entailer->arena, op->stateful_path, entail_only_test, entailer);
        op->view = view_of(entailer);
    }
    if (op->kind == OP_PATH) {
        op->over_any_term = !path_is_nullable(op->path);
        op->path = entail_path(entailer, op->path);
    } else if (op->kind == OP_TRIPLE && !op->p.term) {
        op->view = view_of(entailer);
    } else if (op->kind == OP_TRIPLE && term_kind(op->p.term) == TERM_IRI) {
        const Path *path = entail_link(entailer, op->p.term, op->o.term);
        if (!is_link_of(path, op->p.term)) {
            *op = *op_path(entailer->arena, op->s, path, op->o);
            op->over_any_term = true;
            if (entailer->last_used && path == entailer->last_used->inlined)
                op->path_key = entailer->last_used->key;
        }
    }
}

void entail_query(Entailer *entailer, Query *query)
{
    query_walk(query, entail_visited, entailer);
}
