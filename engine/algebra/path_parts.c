#include "engine/algebra/path_parts.h"

bool path_has_word(const Path *path, bool (*holds)(const Path *step))
{
    if (path->kind == PATH_STEP)
        return holds(path);
    if (path->kind == PATH_STAR || path->kind == PATH_OPTIONAL)
        return true;
    bool one_is_enough = path->kind == PATH_ALTERNATIVE;
    for (size_t i = 0; i < path->n_parts; i++)
        if (path_has_word(path->parts[i], holds) == one_is_enough)
            return one_is_enough;
    return !one_is_enough;
}

bool path_is_nullable(const Path *path)
{
    return path_has_word(path, path_is_self);
}

static bool is_untested_self(const Path *step)
{
    return path_is_self(step) && step->test->kind == TEST_ANY;
}

bool path_is_reflexive(const Path *path)
{
    return path_has_word(path, is_untested_self);
}

/* A path of the same kind as `path`, which is not a step, over other parts. */
const Path *path_with_parts(Arena *arena, const Path *path, const Path *const *parts)
{
    if (path->kind == PATH_SEQUENCE)
        return path_sequence(arena, parts, path->n_parts);
    if (path->kind == PATH_ALTERNATIVE)
        return path_alternative(arena, parts, path->n_parts);
    return path_repeat(arena, path->kind, parts[0]);
}

const Path *path_map_steps(Arena *arena, const Path *path,
                           const Path *(*map)(const Path *step, void *data), void *data)
{
    if (path->kind == PATH_STEP)
        return map(path, data);
    g_autofree const Path **parts = g_new(const Path *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++)
        parts[i] = path_map_steps(arena, path->parts[i], map, data);
    return path_with_parts(arena, path, parts);
}

bool path_all_steps(const Path *path, bool (*holds)(const Path *step))
{
    for (size_t i = 0; i < path->n_parts; i++)
        if (!path_all_steps(path->parts[i], holds))
            return false;
    return path->kind != PATH_STEP || holds(path);
}

static void walk_test(const Test *test, void (*visit)(const Test *test, void *data), void *data)
{
    visit(test, data);
    if (test->kind == TEST_PATH)
        path_walk_tests(test->path, visit, data);
    for (size_t i = 0; test->tests && i < test->count; i++)
        walk_test(test->tests[i], visit, data);
}

void path_walk_tests(const Path *path, void (*visit)(const Test *test, void *data), void *data)
{
    for (size_t i = 0; i < path->n_parts; i++)
        path_walk_tests(path->parts[i], visit, data);
    if (path->kind == PATH_STEP)
        walk_test(path->test, visit, data);
}

static const Path *keep_self(const Path *step, void *data)
{
    return path_is_self(step) ? step : path_nothing();
}

const Path *path_zero_length_part(Arena *arena, const Path *path)
{
    if (path_is_reflexive(path))
        return path_identity();
    return path_is_nullable(path) ? path_map_steps(arena, path, keep_self, NULL) : path_nothing();
}

typedef struct {
    Arena *arena;
    const Path *before, *after;
} Surroundings;

static const Path *surround(const Path *step, void *data)
{
    const Surroundings *around = data;
    return path_is_self(step) ? step : SEQUENCE(around->arena, around->before, step, around->after);
}

const Path *path_around_hops(Arena *arena, const Path *path, const Path *before, const Path *after)
{
    if (path_is_identity(before) && path_is_identity(after))
        return path;
    return path_map_steps(arena, path, surround, &(Surroundings){arena, before, after});
}

const Path *path_half(Arena *arena, const Path *sequence, bool second)
{
    size_t middle = sequence->n_parts / 2;
    return second ? path_sequence(arena, sequence->parts + middle, sequence->n_parts - middle)
                  : path_sequence(arena, sequence->parts, middle);
}

/* Either the first hop is in the first half, or that half has length zero. Splitting in halves
 * keeps the result at O(n log n) for n parts. */
static const Path *sequence_nonempty_part(Arena *arena, const Path *path, const Path *between)
{
    const Path *first = path_half(arena, path, false);
    const Path *second = path_half(arena, path, true);
    const Path *early = SEQUENCE(arena, path_nonempty_part(arena, first, between),
                                 path_around_hops(arena, second, between, path_identity()));
    if (!path_is_nullable(first))
        return early;
    const Path *late = SEQUENCE(arena, path_zero_length_part(arena, first),
                                path_nonempty_part(arena, second, between));
    return ALTERNATIVE(arena, early, late);
}

static const Path *repetition_nonempty_part(Arena *arena, const Path *body, const Path *between)
{
    const Path *once = path_nonempty_part(arena, body, between);
    if (path_is_identity(between))
        return path_repeat(arena, PATH_PLUS, once);
    const Path *again = path_around_hops(arena, body, between, path_identity());
    return SEQUENCE(arena, once, path_repeat(arena, PATH_STAR, again));
}

const Path *path_nonempty_part(Arena *arena, const Path *path, const Path *between)
{
    if (path_is_self(path) || path_is_identity(path))
        return path_nothing();
    if (path->kind == PATH_STEP || (path_is_identity(between) && !path_is_nullable(path)))
        return path;
    if (path->kind == PATH_SEQUENCE)
        return sequence_nonempty_part(arena, path, between);
    if (path->kind == PATH_STAR || path->kind == PATH_PLUS)
        return repetition_nonempty_part(arena, path->parts[0], between);
    g_autofree const Path **parts = g_new(const Path *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++)
        parts[i] = path_nonempty_part(arena, path->parts[i], between);
    return path_alternative(arena, parts, path->n_parts);
}

const Test *test_is_node(Arena *arena)
{
    return test_path(arena, ALTERNATIVE(arena, path_step(arena, AXIS_NEXT, false, test_any()),
                                        path_step(arena, AXIS_NEXT, true, test_any())));
}
