/* The definition of one class or property: a named path, or a program that is run on demand.
 *
 * A binary definition's path has its pairs. A unary one's path leads somewhere from its members,
 * and from no other term. Paths refer to other definitions by steps along AXIS_CALL, so the
 * definitions form a DAG whose size is linear in the clauses. */
#pragma once

#include "engine/algebra/path.h"
#include "rewrite/compile/flatten.h"

/* Once it is solved, it is safe to read from many threads. */
struct Definition {
    NamedRelation name; /* First, so that a call step leads back to its definition. */
    const Relation *relation;
    const Path *call; /* The step that refers to it. */
    bool flattened;
    FlatBody body; /* Empty for an opaque relation. */

    bool solved;
    const PlanRule *obstacle; /* If it runs on demand: a rule that no path expresses. */
    const Path *path;         /* NULL if it runs on demand. */

    /* Set by inline.c. The only calls in them are to definitions that run on demand. */
    const Path *inlined;
    const Test *test;            /* For a unary one: passes its members. */
    size_t n_steps;              /* Of `inlined`. */
    unsigned depth;              /* How deep its tests nest. */
    const Definition *on_demand; /* Itself or one that it calls, if that runs on demand. */

    /* Set by on_demand.c. */
    const struct OnDemandProgram *program; /* If it runs on demand. */
    size_t version; /* The first version of the specialised program that has its rules, or 0. */
};

/* For a leader. It is made if need be, with only its name. */
Definition *definition_of(CompilerState *state, Relation *leader);

/* The definition that a step along AXIS_CALL refers to. */
static inline Definition *definition_called(const Path *step)
{
    return (Definition *)step->test->relation;
}

/* Calls `visit` on each step along AXIS_CALL, those in tests too, until it returns true. */
bool path_any_call(const Path *path, bool (*visit)(const Path *call, void *data), void *data);

/* Replaces each step along AXIS_CALL, those in tests too, by the result of `map`. What has no call
 * is shared with `path`. */
const Path *path_map_calls(Arena *arena, const Path *path,
                           const Path *(*map)(const Path *call, void *data), void *data);
