/* The nullable split of a path into its zero-length and its non-empty part, and traversals.
 *
 * A word of a path is a sequence of steps that it accepts as a regular expression. A word has
 * length zero if all its steps are along `self`; a step along any other axis is a hop. A path is
 * nullable if it has a zero-length word.
 *
 * Example: `self::t / a*` splits into the zero-length part `self::t` and the non-empty part
 * `self::t / a+`.
 *
 * The results share nodes with the path. As trees they may be larger by a factor of its depth. */
#pragma once

#include "engine/algebra/path.h"

static inline bool path_is_self(const Path *path)
{
    return path->kind == PATH_STEP && path->axis == AXIS_SELF;
}

/* Whether `holds` for each step of some word. It does not look into tests. */
bool path_has_word(const Path *path, bool (*holds)(const Path *step));

/* Whether some word has length zero. */
bool path_is_nullable(const Path *path);

/* Whether some zero-length word has no test to pass, so that each term is paired with itself. */
bool path_is_reflexive(const Path *path);

/* The zero-length words. */
const Path *path_zero_length_part(Arena *arena, const Path *path);

/* The words with a hop, with `between` inserted between consecutive hops. */
const Path *path_nonempty_part(Arena *arena, const Path *path, const Path *between);

/* Every word, with `before` inserted before each hop and `after` after it. */
const Path *path_around_hops(Arena *arena, const Path *path, const Path *before, const Path *after);

/* The first or the second half of a sequence of two parts or more. */
const Path *path_half(Arena *arena, const Path *sequence, bool second);

/* A path of the same kind, which is no step, with as many other parts. */
const Path *path_with_parts(Arena *arena, const Path *path, const Path *const *parts);

/* Replaces each step by the result of `map`. It does not look into tests. */
const Path *path_map_steps(Arena *arena, const Path *path,
                           const Path *(*map)(const Path *step, void *data), void *data);

/* Whether `holds` for each step. It does not look into tests. */
bool path_all_steps(const Path *path, bool (*holds)(const Path *step));

/* Calls `visit` on each test, those within tests too, but not those in the pattern of a test. */
void path_walk_tests(const Path *path, void (*visit)(const Test *test, void *data), void *data);

/* Passes the subjects and the objects of the graph. */
const Test *test_is_node(Arena *arena);
