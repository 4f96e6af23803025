/* The build side of a hash join: a bag of solutions, probed for those compatible with a row
 * (SPARQL 1.1, section 18.3).
 *
 * An unbound key is compatible with anything, so the rows are partitioned by which keys they
 * bind. A partition gets a chained hash index, on first use, for each set of keys that it shares
 * with a probe. Building an index is O(rows); a probe takes expected O(partitions + matches),
 * and without unbound keys there is one partition.
 *
 * Example: with the keys (?a, ?b), the rows (1, 2) and (1, unbound) are in two partitions. The
 * probe (1, 3) looks up (1, 3) in the first and (1) in the second, and finds the second row. */
#pragma once

#include "engine/exec/execution.h"

typedef struct HashIndex HashIndex;

typedef struct {
    Execution *exec;
    VarSet vars;
    size_t n_rows;
    IdVec cells; /* Row by row. */

    size_t n_keys;
    size_t *keys;          /* Positions in `vars`. */
    bool needs_shared_key; /* Rows with no bound key in common do not match, as for MINUS. */
    size_t n_indexed;      /* The number of rows that have been partitioned. */
    TupleTable masks;      /* Numbers the partitions by their masks of bound keys. */
    GPtrArray *partitions;
} JoinTable;

/* The state of one probe. Starts as `(JoinProbe){.key = key}`, with one id for each key. */
typedef struct {
    const Id *key;
    size_t n_partitions_seen;
    const HashIndex *index;
    uint32_t next;
} JoinProbe;

/* The table is freed with the plan. */
JoinTable *join_table_new(Execution *exec, VarSet vars);
void join_table_set_keys(JoinTable *table, VarSet keys, bool needs_shared_key);
void join_table_reset(JoinTable *table);

/* Adds rows, and returns their cells to be filled in; NULL past the limit on their number. */
Id *join_table_grow(JoinTable *table, size_t n_rows);

/* The cells of the next compatible row, or NULL. */
const Id *join_table_probe(JoinTable *table, JoinProbe *probe);
