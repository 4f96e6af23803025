/* Taking a path apart into the ways that stay in place and the ways that move.
 *
 * A way stays if all its steps are along `self`. The results share nodes with the path, and as a
 * tree they may be larger by a factor of its depth. */
#pragma once

#include "engine/algebra/path.h"

static inline bool path_is_self(const Path *path)
{
    return path->kind == PATH_STEP && path->axis == AXIS_SELF;
}

/* Whether `holds` for each step of some way. It does not look into tests. */
bool path_has_way(const Path *path, bool (*holds)(const Path *step));

/* Whether some way stays, and whether one does so with no test to pass. */
bool path_can_stay(const Path *path);
bool path_always_stays(const Path *path);

/* The ways that stay. */
const Path *path_staying(Arena *arena, const Path *path);

/* The ways that move, with `between` between each two moves. */
const Path *path_moving(Arena *arena, const Path *path, const Path *between);

/* Every way, with `before` before each move and `after` after it. */
const Path *path_around_moves(Arena *arena, const Path *path, const Path *before,
                              const Path *after);

/* The first or the second half of a sequence of two parts or more. */
const Path *path_half(Arena *arena, const Path *sequence, bool second);

/* The path with what `map` makes of each step. It does not look into tests. */
const Path *path_map_steps(Arena *arena, const Path *path,
                           const Path *(*map)(const Path *step, void *data), void *data);

/* Whether `holds` for each step. It does not look into tests. */
bool path_all_steps(const Path *path, bool (*holds)(const Path *step));

/* Calls `visit` on each test, those within tests too, but not those in the pattern of a test. */
void path_walk_tests(const Path *path, void (*visit)(const Test *test, void *data), void *data);

/* Passes the subjects and the objects of the graph. */
const Test *test_is_node(Arena *arena);
