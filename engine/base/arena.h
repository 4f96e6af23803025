/* An arena (bump allocator): zeroed memory that is freed all at once. */
#pragma once

#include <glib.h>
#include <stddef.h>

typedef struct Arena Arena;

Arena *arena_new(void);
void arena_free(Arena *arena);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Arena, arena_free)

/* Never NULL, also for a size of 0. */
void *arena_alloc(Arena *arena, size_t size) G_GNUC_MALLOC __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *data, size_t size);
char *arena_strndup(Arena *arena, const char *text, size_t length);
char *arena_strdup(Arena *arena, const char *text);

/* Calls `destroy(object)` when the arena is freed, in reverse order of deferral. Returns `object`.
 */
void *arena_defer(Arena *arena, void *object, GDestroyNotify destroy);

#define ARENA_NEW(arena, Type, count) ((Type *)arena_alloc((arena), sizeof(Type) * (count)))

/* arena_defer() with the type of `object`, which may be NULL. */
#define ARENA_OWN(arena, object, destroy)                                                          \
    ((__typeof__(object))arena_defer((arena), (object), (GDestroyNotify)(destroy)))
