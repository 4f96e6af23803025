/* Sets of variables, and the variables that a pattern can bind (SPARQL 1.1, section 18.2.1). */
#pragma once

#include "engine/algebra/query.h"
#include "engine/base/ids.h"

/* A set of variables, each of which has a position in `vars`. Every function takes any set.
 *
 * A set that is grown with varset_add() owns its memory, keeps insertion order, and is searched by
 * hashing. The result of a set operation borrows its memory, is ascending, and is searched by
 * bisection; it is never freed, and can be copied by value. */
typedef struct {
    uint32_t count;
    uint32_t capacity; /* 0 if the memory is borrowed. */
    Var *vars;
} VarSet;

#define NO_VARS ((VarSet){0})

/* varset_find() for a set that owns its memory. */
size_t varset_find_hashed(const VarSet *set, Var var);

/* The variable's position, or the set's size if it is not a member. */
static inline size_t varset_find(const VarSet *set, Var var)
{
    if (set->capacity)
        return varset_find_hashed(set, var);
    size_t at = ids_lower_bound(set->vars, 0, set->count, var);
    return at < set->count && set->vars[at] == var ? at : set->count;
}

static inline bool varset_has(const VarSet *set, Var var)
{
    return varset_find(set, var) < set->count;
}

bool varset_intersects(VarSet a, VarSet b);
bool varset_is_subset(VarSet part, VarSet whole);

/* Growing a set, which starts as {0}. */

/* Returns whether the variable is new. */
bool varset_add(VarSet *set, Var var);
void varset_add_all(VarSet *set, const Var *vars, size_t count);

/* Frees the memory that the set owns, and leaves it empty. */
void varset_clear(VarSet *set);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VarSet, varset_clear)

/* Adds the variables that are in scope in `op`, hidden ones too. */
void varset_add_scope(VarSet *set, const Op *op);

/* Adds variables that every solution of `op` binds. It may miss some, such as those of BIND. */
void varset_add_certain(VarSet *set, const Op *op);

/* Adds those that the steps of `path` bind. */
void varset_add_path(VarSet *set, const Path *path);

/* Set operations. A result lives in the arena, or shares the memory that an operand borrows. */

/* Borrows `vars`, which must be strictly ascending. */
static inline VarSet varset_view(const Var *vars, size_t count)
{
    return (VarSet){.count = (uint32_t)count, .vars = (Var *)vars};
}

/* `vars` may be in any order, with duplicates. */
VarSet varset_of(Arena *arena, const Var *vars, size_t count);
VarSet varset_with(Arena *arena, VarSet set, Var var);
VarSet varset_union(Arena *arena, VarSet a, VarSet b);
VarSet varset_intersection(Arena *arena, VarSet a, VarSet b);
VarSet varset_difference(Arena *arena, VarSet a, VarSet b);
