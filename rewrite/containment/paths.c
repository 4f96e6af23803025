#include "rewrite/containment/paths.h"

#include "engine/algebra/path_parts.h"

static bool is_exclusion(const Path *step)
{
    return step->axis == AXIS_NEXT && step->test->kind == TEST_NOT &&
           step->test->tests[0]->kind == TEST_TERMS;
}

static bool is_regular_step(const Path *step)
{
    TestKind kind = step->test->kind;
    return is_exclusion(step) ||
           (step->axis == AXIS_NEXT && (kind == TEST_ANY || kind == TEST_TERMS));
}

bool path_is_regular(const Path *path)
{
    return path_all_steps(path, is_regular_step);
}

static bool is_positive_step(const Path *step)
{
    const Test *test = step->test;
    return test->kind == TEST_ANY || test->kind == TEST_TERMS || is_exclusion(step) ||
           (test->kind == TEST_PATH && path_is_positive(test->path));
}

bool path_is_positive(const Path *path)
{
    return path_all_steps(path, is_positive_step);
}

void path_collect_excluded(const Path *path, GHashTable *excluded)
{
    for (size_t i = 0; i < path->n_parts; i++)
        path_collect_excluded(path->parts[i], excluded);
    if (path->kind != PATH_STEP)
        return;
    if (path->test->kind == TEST_PATH)
        path_collect_excluded(path->test->path, excluded);
    for (size_t i = 0; is_exclusion(path) && i < path->test->tests[0]->count; i++)
        g_hash_table_add(excluded, (char *)path->test->tests[0]->terms[i]);
}

const Path *path_excluding(Arena *arena, const Path *path, const Test *terms)
{
    Path *copy = arena_copy(arena, path, sizeof *path);
    const Path **parts = ARENA_NEW(arena, const Path *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++)
        parts[i] = path_excluding(arena, path->parts[i], terms);
    copy->parts = parts;
    if (path->kind == PATH_STEP && is_exclusion(path))
        copy->test = test_all(arena, (const Test *[]){path->test, test_not(arena, terms)}, 2);
    else if (path->kind == PATH_STEP && path->test->kind == TEST_PATH)
        copy->test = test_path(arena, path_excluding(arena, path->test->path, terms));
    return copy;
}

bool step_admits(const Test *test, const char *predicate)
{
    if (test->kind == TEST_NOT)
        return !step_admits(test->tests[0], predicate);
    for (size_t i = 0; predicate && test->kind == TEST_TERMS && i < test->count; i++)
        if (g_str_equal(test->terms[i], predicate))
            return true;
    return test->kind == TEST_ANY;
}
