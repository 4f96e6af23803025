#include "engine/algebra/path.h"

const char *axis_name(Axis axis)
{
    static const char *const NAMES[] = {"self", "next", "edge", "node", "jump", "call", "alias"};
    return NAMES[axis];
}

const Test *test_any(void)
{
    static const Test any = {.kind = TEST_ANY};
    return &any;
}

static const Test *keep_test(Arena *arena, Test test)
{
    return arena_copy(arena, &test, sizeof test);
}

const Test *test_term(Arena *arena, const char *term)
{
    return test_terms(arena, &term, 1);
}

const Test *test_terms(Arena *arena, const char *const *terms, size_t count)
{
    const char *const *copy = arena_copy(arena, terms, count * sizeof *terms);
    return keep_test(arena, (Test){.kind = TEST_TERMS, .terms = copy, .count = count});
}

const Test *test_kinds(Arena *arena, unsigned kinds)
{
    return keep_test(arena, (Test){.kind = TEST_KINDS, .kinds = kinds});
}

const Test *test_variable(Arena *arena, Var var)
{
    return keep_test(arena, (Test){.kind = TEST_VARIABLE, .var = var});
}

const Test *test_at_point(Arena *arena, const Test *test, size_t point)
{
    Test copy = *test;
    copy.point = point;
    return keep_test(arena, copy);
}

const Test *test_path(Arena *arena, const Path *path)
{
    if (path->kind == PATH_STEP && path->axis == AXIS_SELF)
        return path->test;
    return keep_test(arena, (Test){.kind = TEST_PATH, .path = path});
}

const Test *test_not(Arena *arena, const Test *test)
{
    const Test *const *copy = arena_copy(arena, &test, sizeof test);
    return keep_test(arena, (Test){.kind = TEST_NOT, .tests = copy, .count = 1});
}

const Test *test_all(Arena *arena, const Test *const *tests, size_t count)
{
    const Test **kept = ARENA_NEW(arena, const Test *, count);
    size_t n_kept = 0;
    for (size_t i = 0; i < count; i++)
        if (tests[i]->kind != TEST_ANY)
            kept[n_kept++] = tests[i];
    if (n_kept <= 1)
        return n_kept ? kept[0] : test_any();
    return keep_test(arena, (Test){.kind = TEST_ALL, .tests = kept, .count = n_kept});
}

static const Path *keep_path(Arena *arena, Path path)
{
    return arena_copy(arena, &path, sizeof path);
}

const Path *path_identity(void)
{
    static const Path identity = {.kind = PATH_SEQUENCE};
    return &identity;
}

const Path *path_nothing(void)
{
    static const Path nothing = {.kind = PATH_ALTERNATIVE};
    return &nothing;
}

bool path_is_identity(const Path *path)
{
    return path->kind == PATH_SEQUENCE && !path->n_parts;
}

bool path_is_nothing(const Path *path)
{
    return path->kind == PATH_ALTERNATIVE && !path->n_parts;
}

const Path *path_step(Arena *arena, Axis axis, bool inverse, const Test *test)
{
    if (inverse && axis == AXIS_JUMP)
        return SEQUENCE(arena, path_step(arena, AXIS_SELF, false, test),
                        path_step(arena, AXIS_JUMP, false, test_any()));
    inverse = inverse && axis != AXIS_SELF;
    return keep_path(arena, (Path){PATH_STEP, .axis = axis, .inverse = inverse, .test = test});
}

const Path *path_link(Arena *arena, const char *predicate)
{
    return path_step(arena, AXIS_NEXT, false, test_term(arena, predicate));
}

const Path *path_call(Arena *arena, const NamedRelation *relation)
{
    const Test *test = keep_test(arena, (Test){.kind = TEST_ANY, .relation = relation});
    return path_step(arena, AXIS_CALL, false, test);
}

static const Path *flatten(Arena *arena, PathKind kind, const Path *const *parts, size_t count)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += parts[i]->kind == kind ? parts[i]->n_parts : 1;
    const Path **flat = ARENA_NEW(arena, const Path *, total);
    size_t at = 0;
    for (size_t i = 0; i < count; i++) {
        if (parts[i]->kind != kind)
            flat[at++] = parts[i];
        else
            for (size_t j = 0; j < parts[i]->n_parts; j++)
                flat[at++] = parts[i]->parts[j];
    }
    return total == 1 ? flat[0] : keep_path(arena, (Path){kind, .n_parts = total, .parts = flat});
}

const Path *path_sequence(Arena *arena, const Path *const *parts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (path_is_nothing(parts[i]))
            return parts[i];
    return flatten(arena, PATH_SEQUENCE, parts, count);
}

const Path *path_alternative(Arena *arena, const Path *const *parts, size_t count)
{
    return flatten(arena, PATH_ALTERNATIVE, parts, count);
}

const Path *path_repeat(Arena *arena, PathKind kind, const Path *part)
{
    if (path_is_nothing(part))
        return kind == PATH_PLUS ? part : path_identity();
    if (path_is_identity(part))
        return part;
    const Path *const *parts = arena_copy(arena, &part, sizeof part);
    return keep_path(arena, (Path){kind, .n_parts = 1, .parts = parts});
}

const Path *path_inverse(Arena *arena, const Path *path)
{
    if (path->kind == PATH_STEP)
        return path_step(arena, path->axis, !path->inverse, path->test);
    Path inverse = *path;
    const Path **parts = ARENA_NEW(arena, const Path *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++) {
        size_t at = path->kind == PATH_SEQUENCE ? path->n_parts - 1 - i : i;
        parts[at] = path_inverse(arena, path->parts[i]);
    }
    inverse.parts = parts;
    return keep_path(arena, inverse);
}
