#include "rewrite/entail.h"

#include "engine/algebra/path_parts.h"
#include "engine/algebra/view.h"
#include "engine/base/remedy.h"
#include "rewrite/rule_paths.h"

typedef struct {
    Arena *arena;
    RulePaths paths;
    const Test *iri;
    const EntailedView *view;
} Entailer;

static const Path *entail_path(Entailer *entailer, const Path *path);
static void entail_pattern(Op *op, void *data);

static const Test *entail_test(Entailer *entailer, const Test *test)
{
    Arena *arena = entailer->arena;
    Test *entailed = arena_copy(arena, test, sizeof *test);
    if (test->kind == TEST_PATH) {
        entailed->path = entail_path(entailer, test->path);
    } else if (test->kind == TEST_PATTERN) {
        entailed->pattern = op_copy(arena, test->pattern);
        op_walk(entailed->pattern, entail_pattern, entailer);
    } else if (test->kind == TEST_NOT || test->kind == TEST_ALL) {
        const Test **parts = ARENA_NEW(arena, const Test *, test->count);
        for (size_t i = 0; i < test->count; i++)
            parts[i] = entail_test(entailer, test->tests[i]);
        entailed->tests = parts;
    }
    return entailed;
}

/* A super-property may be a blank node or a literal, and its triples are then hidden. */
static const Test *visible_predicate(const Entailer *entailer, const Test *test)
{
    bool all_iris = test->kind == TEST_TERMS;
    for (size_t i = 0; all_iris && i < test->count; i++)
        all_iris = term_kind(test->terms[i]) == TERM_IRI;
    if (all_iris || path_is_identity(entailer->paths.up))
        return test;
    return test_all(entailer->arena, (const Test *[]){entailer->iri, test}, 2);
}

static const Path *step(const Entailer *entailer, Axis axis, const Test *test)
{
    return path_step(entailer->arena, axis, false, test);
}

static const Path *up_to_visible(const Entailer *entailer)
{
    const Path *up = entailer->paths.up;
    return path_is_identity(up)
               ? up
               : SEQUENCE(entailer->arena, up, step(entailer, AXIS_SELF, entailer->iri));
}

static const Path *entail_forward_step(Entailer *entailer, Axis axis, const Test *test)
{
    if (axis == AXIS_EDGE || axis == AXIS_NODE)
        return view_step(entailer->arena, entailer->view, axis, test);
    if (axis != AXIS_NEXT)
        return step(entailer, axis, test);
    if (test->kind == TEST_TERMS && test->count == 1 && term_kind(test->terms[0]) == TERM_IRI)
        return rule_paths_predicate(&entailer->paths, test->terms[0]);
    return rule_paths_next(&entailer->paths, visible_predicate(entailer, test));
}

static const Path *entail_path(Entailer *entailer, const Path *path)
{
    Arena *arena = entailer->arena;
    if (path->kind == PATH_STEP) {
        const Path *forward =
            entail_forward_step(entailer, path->axis, entail_test(entailer, path->test));
        return path->inverse ? path_inverse(arena, forward) : forward;
    }
    const Path **parts = ARENA_NEW(arena, const Path *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++)
        parts[i] = entail_path(entailer, path->parts[i]);
    if (path->kind == PATH_SEQUENCE)
        return path_sequence(arena, parts, path->n_parts);
    if (path->kind == PATH_ALTERNATIVE)
        return path_alternative(arena, parts, path->n_parts);
    return path_repeat(arena, path->kind, parts[0]);
}

static const EntailedView *make_lift(const Entailer *entailer)
{
    const RulePaths *paths = &entailer->paths;
    DerivedPredicate *derived = ARENA_NEW(entailer->arena, DerivedPredicate, N_VOCAB);
    EntailedView view = {.up = up_to_visible(entailer), .derived = derived};
    for (VocabRole role = 0; role < N_VOCAB; role++)
        if (paths->derived[role])
            derived[view.n_derived++] =
                (DerivedPredicate){paths->regime->vocabulary[role], paths->derived[role]};
    if (!path_is_identity(paths->subject))
        view.subject_kinds = paths->subject->test->kinds;
    bool widens = !path_is_identity(view.up) || view.n_derived || view.subject_kinds;
    return widens ? arena_copy(entailer->arena, &view, sizeof view) : NULL;
}

static bool is_plain_link(const Path *path)
{
    return path->kind == PATH_STEP && path->test->kind == TEST_TERMS;
}

static const Path *entail_only_test(const Path *step, void *data)
{
    Entailer *entailer = data;
    return path_step(entailer->arena, step->axis, step->inverse, entail_test(entailer, step->test));
}

/* A path with state sees each triple that it passes, so it keeps its steps, and takes them over the
 * triples of the closure. */
static void entail_route(Entailer *entailer, Op *op)
{
    op->stateful_path =
        path_map_steps(entailer->arena, op->stateful_path, entail_only_test, entailer);
    op->view = entailer->view;
}

/* One pattern becomes one pattern, which matches each triple of the closure once and has no
 * variable that the user did not write: so no solution is gained, lost or doubled above it. */
static void entail_pattern(Op *op, void *data)
{
    Entailer *entailer = data;
    if (op->stateful_path)
        entail_route(entailer, op);
    if (op->kind == OP_PATH) {
        op->path = entail_path(entailer, op->path);
    } else if (op->kind == OP_TRIPLE && !op->p.term) {
        op->view = entailer->view;
    } else if (op->kind == OP_TRIPLE && term_kind(op->p.term) == TERM_IRI) {
        const Path *path = rule_paths_predicate(&entailer->paths, op->p.term);
        if (!is_plain_link(path))
            *op = *op_path(entailer->arena, op->s, path, op->o);
    }
}

bool rewrite_entailment(Query *query, const Regime *regime, const Schema *const *schemas,
                        size_t n_schemas, GError **error)
{
    if (!n_schemas && (regime->rules & ~(unsigned)RULES_RHODF))
        return error_with_remedies(
            error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_GIVE_SCHEMA | RHO_REMEDY_USE_RHODF,
            "rules beyond those of rhodf cannot be rewritten without the schema: "
            "give the schema, or use the rule set rhodf");
    g_auto(Profile) profile = {0};
    for (size_t i = 0; i < n_schemas; i++)
        profile_merge(&profile, schema_profile(schemas[i]));
    Regime kept = *regime;
    for (VocabRole role = 0; role < N_VOCAB; role++)
        kept.vocabulary[role] = arena_strdup(query->arena, regime->vocabulary[role]);

    Entailer entailer = {
        .arena = query->arena,
        .paths = rule_paths_make(query->arena, &kept, &profile, TRIPLES_RDF),
        .iri = test_kinds(query->arena, TERM_IRI),
    };
    entailer.view = make_lift(&entailer);
    query_walk(query, entail_pattern, &entailer);
    for (size_t i = 0; i < query->n_from_queries && !n_schemas; i++)
        if (!rewrite_entailment(query->from_queries[i], regime, NULL, 0, error))
            return false;
    return true;
}
