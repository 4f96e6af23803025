#include "engine/algebra/view.h"

static const Path *step(Arena *arena, Axis axis, const Test *test)
{
    return path_step(arena, axis, false, test);
}

static const Path *self_step(Arena *arena, const Test *test)
{
    return test->kind == TEST_ANY ? path_identity() : step(arena, AXIS_SELF, test);
}

static const Test *subject_test(Arena *arena, const EntailedView *view)
{
    return view->subject_kinds ? test_kinds(arena, view->subject_kinds) : test_any();
}

/* A path with the same subjects and no repetition at its end: `a / b+ / c*` gives `a / b`. */
static const Path *trim_trailing_repetition(Arena *arena, const Path *path)
{
    if (path->kind == PATH_STAR || path->kind == PATH_OPTIONAL)
        return path_identity();
    if (path->kind == PATH_PLUS)
        return trim_trailing_repetition(arena, path->parts[0]);
    if (path->kind == PATH_STEP)
        return path;
    const Path **parts = arena_copy(arena, path->parts, path->n_parts * sizeof(Path *));
    for (size_t i = path->n_parts; i-- > 0;) {
        parts[i] = trim_trailing_repetition(arena, parts[i]);
        if (path->kind == PATH_SEQUENCE && !path_is_identity(parts[i]))
            break;
    }
    return (path->kind == PATH_SEQUENCE ? path_sequence : path_alternative)(arena, parts,
                                                                            path->n_parts);
}

/* From a subject to the predicate of a triple, asserted or derived, whose object passes; and on to
 * the super-properties. */
static const Path *view_edge(Arena *arena, const EntailedView *view, const Test *test)
{
    const Path *direct =
        SEQUENCE(arena, self_step(arena, subject_test(arena, view)), step(arena, AXIS_EDGE, test));
    for (size_t i = 0; i < view->n_derived; i++) {
        const DerivedPredicate *derived = &view->derived[i];
        direct =
            ALTERNATIVE(arena, direct,
                        SEQUENCE(arena,
                                 trim_trailing_repetition(
                                     arena, SEQUENCE(arena, derived->path, self_step(arena, test))),
                                 step(arena, AXIS_JUMP, test_term(arena, derived->predicate))));
    }
    return SEQUENCE(arena, direct, view->up);
}

/* From a predicate down to its sub-properties, and on to the object of a triple, asserted or
 * derived, whose subject passes. */
static const Path *view_node(Arena *arena, const EntailedView *view, const Test *test)
{
    const Test *subjects = test_all(arena, (const Test *[]){subject_test(arena, view), test}, 2);
    const Path *direct = step(arena, AXIS_NODE, subjects);
    for (size_t i = 0; i < view->n_derived; i++) {
        const DerivedPredicate *derived = &view->derived[i];
        direct = ALTERNATIVE(arena, direct,
                             SEQUENCE(arena, self_step(arena, test_term(arena, derived->predicate)),
                                      step(arena, AXIS_JUMP, test_any()), self_step(arena, test),
                                      derived->path));
    }
    return SEQUENCE(arena, path_inverse(arena, view->up), direct);
}

const Path *view_step(Arena *arena, const EntailedView *view, Axis axis, const Test *test)
{
    if (!view)
        return step(arena, axis, test);
    return (axis == AXIS_EDGE ? view_edge : view_node)(arena, view, test);
}

const Path *view_any_step(Arena *arena, const EntailedView *view, Axis axis)
{
    if (axis != AXIS_NEXT || !view)
        return view_step(arena, view, axis, test_any());
    const Path *pairs =
        SEQUENCE(arena, self_step(arena, subject_test(arena, view)), step(arena, axis, test_any()));
    for (size_t i = 0; i < view->n_derived; i++)
        pairs = ALTERNATIVE(arena, pairs, view->derived[i].path);
    return pairs;
}
