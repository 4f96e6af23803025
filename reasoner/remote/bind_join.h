/* The remote side of a bind join (Haas, Kossmann, Wimmers and Yang, "Optimizing Queries across
 * Diverse Data Sources"): fetches the solutions of a remote relation for the bindings so far.
 *
 * No binding is asked for twice, and no solution is kept twice. The time is linear in the bindings
 * and the rows, for each set of columns that bindings have. If the requests come to cost more than
 * the whole relation would, it is fetched whole (break_even.h).
 *
 * Example: for `?x :name ?n`, the bindings :a, :b and :a of ?x become `VALUES ?x { :a :b }`. A
 * later blank node becomes `FILTER(isBlank(?x))`, and a later unbound ?x fetches the rest. */
#pragma once

#include "engine/base/tuple_table.h"
#include "engine/exec/options.h"
#include "reasoner/remote/break_even.h"

/* The solutions that one request is for. All zero for every solution. */
typedef struct {
    size_t count;
    /* Those that match one of these rows. All have values in the same columns, and NO_ID elsewhere.
     */
    const Id *rows;
    size_t column; /* The one of those columns with the most distinct values. */
    TermKind kind; /* With no rows: those with any term of this kind in `column`. */
} BindKeys;

static inline bool bind_keys_restrict(const BindKeys *keys)
{
    return keys->count || keys->kind;
}

/* Sets `values` to the distinct values of a column. */
void bind_keys_values(const BindKeys *keys, size_t width, size_t column, IdVec *values);

/* A remote relation, as the first member of what implements it. */
typedef struct BindSource BindSource;
struct BindSource {
    size_t width;
    /* For each column that every solution binds, the TermKind bits of the bindings that can match
     * there. 0 for a column that no request is to restrict. */
    const unsigned *kinds;
    size_t max_values; /* In one request. */

    /* Appends the solutions for the keys to `rows`, and perhaps others. It may clear `keys`, if it
     * appends all. */
    bool (*fetch)(BindSource *source, BindKeys *keys, Dict *terms, IdRows *rows, GError **error);
    /* Whether a request can list the term. NULL if it can list any. */
    bool (*can_name)(BindSource *source, const char *term);
    /* Whether it has no more solutions than this. NULL if that cannot be found out. */
    bool (*has_at_most)(BindSource *source, size_t count);
};

typedef struct {
    BindSource *source;
    IdRows rows;
    TupleTable keys;      /* Those for which `rows` has all solutions. */
    TupleTable masks;     /* The sets of columns that they have, as rows of 0 and 1. */
    Id *key;              /* Room for one. */
    unsigned *kinds_done; /* For each column, the kinds for which it has all. */
    bool is_complete;
    BreakEven cost;
} BindJoin;

/* The arena owns it. */
BindJoin *bind_join_new(Arena *arena, BindSource *source, Budget *budget);

/* As ServiceFunc. */
const IdRows *bind_join_extend(BindJoin *join, const ServiceCall *call, GError **error);
