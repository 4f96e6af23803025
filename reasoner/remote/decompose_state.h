/* The state that decompose.c and decompose_join.c share. */
#pragma once

#include "engine/algebra/scope.h"
#include "reasoner/remote/pushed_fragment.h"
#include "reasoner/remote/rounds.h"

typedef struct {
    Query *query;
    Traffic *traffic;
    Arena *arena;
    bool iterates_all;
    GPtrArray *fragments;
    GHashTable *rounds; /* From a graph's name, or "", to its Rounds. */
    GError *error;      /* The first, after which nothing more is done. */
} Decomposer;

/* What the operators around a subtree mean for it. */
typedef struct {
    VarSet bound;      /* The variables that may have values when it runs. */
    VarSet nodes;      /* Those bound to graph nodes, from which a zero-length path may start. */
    VarSet read_above; /* Those that the expressions above it read. */
    const VarOrTerm *graph; /* The active graph, or NULL for the default one. */
    uint64_t limit;         /* No more of its solutions are read, or NO_LIMIT. */
    bool is_top;            /* Only the query's own modifiers are above it. */
    bool in_exists;
} SubtreeContext;

void decompose_op(Decomposer *decomposer, Op *op, SubtreeContext around);

/* For a join or a pattern. `conjuncts` are Exprs that its solutions must pass; it removes those
 * that it leaves to the store. */
void decompose_join(Decomposer *decomposer, Op *op, GPtrArray *conjuncts, SubtreeContext around);

/* The fragment for the store, or NULL if that cannot evaluate `op`. */
Fragment *decomposer_try_push(Decomposer *decomposer, const Op *op, bool is_conjunctive,
                              const SubtreeContext *around);

/* The fragment that answers a pattern in rounds; or NULL, with an error. */
Fragment *decomposer_iterate(Decomposer *decomposer, const Op *pattern,
                             const SubtreeContext *around);

/* Lists the fragment, and returns the operator that stands for it. */
Op *decomposer_place(Decomposer *decomposer, Fragment *fragment);

/* Sets RHO_ERROR_UNSUPPORTED, unless there is an error already. */
void decomposer_refuse(Decomposer *decomposer, const char *reason);

/* `set` and the variables in scope in `op`, in the decomposer's arena. */
VarSet decomposer_with_scope(Decomposer *decomposer, VarSet set, const Op *op);

/* `set` and the subjects and objects of the triple patterns that each solution of `op` matches. */
VarSet decomposer_with_nodes(Decomposer *decomposer, VarSet set, const Op *op);
