#include "engine/exec/join_table.h"

/* A bit for each of the first keys. Later ones are compared, but not hashed. */
typedef uint32_t KeyMask;

enum {
    MASKED_KEYS = 32,
    ROWS_MAX = INT32_MAX
};

typedef struct {
    KeyMask mask;
    IdVec rows;
    HashIndex *indexes;
} Partition;

/* A chained hash index of a partition on the keys in `mask`. A link is a position in the
 * partition, plus one. */
struct HashIndex {
    const Partition *partition;
    KeyMask mask;
    unsigned bits;
    IdVec heads;
    IdVec links; /* One for each indexed row. */
    HashIndex *next;
};

static void free_partition(void *data)
{
    Partition *partition = data;
    while (partition->indexes) {
        HashIndex *index = partition->indexes;
        partition->indexes = index->next;
        idvec_clear(&index->heads);
        idvec_clear(&index->links);
        g_free(index);
    }
    idvec_clear(&partition->rows);
    g_free(partition);
}

static void free_partitions(void *partitions)
{
    g_ptr_array_unref(partitions);
}

JoinTable *join_table_new(Execution *exec, VarSet vars)
{
    JoinTable *table = ARENA_NEW(exec->arena, JoinTable, 1);
    table->exec = exec;
    table->vars = vars;
    table->partitions =
        arena_defer(exec->arena, g_ptr_array_new_with_free_func(free_partition), free_partitions);
    execution_own(exec, &table->cells);
    execution_own_table(exec, &table->masks, 1);
    return table;
}

void join_table_set_keys(JoinTable *table, VarSet keys, bool needs_shared_key)
{
    table->n_keys = keys.count;
    table->keys = ARENA_NEW(table->exec->arena, size_t, keys.count);
    table->needs_shared_key = needs_shared_key;
    for (size_t k = 0; k < keys.count; k++)
        table->keys[k] = varset_find(&table->vars, keys.vars[k]);
}

void join_table_reset(JoinTable *table)
{
    table->n_rows = table->n_indexed = table->cells.count = 0;
    tuple_table_reset(&table->masks);
    g_ptr_array_set_size(table->partitions, 0);
}

Id *join_table_grow(JoinTable *table, size_t n_rows)
{
    if (table->n_rows + n_rows > ROWS_MAX) {
        execution_fail(table->exec, g_error_new(RHO_ERROR, RHO_ERROR_LIMIT,
                                                "one side of a join has over %d rows", ROWS_MAX));
        return NULL;
    }
    size_t n_cells = n_rows * table->vars.count;
    idvec_reserve(&table->cells, n_cells + 1);
    table->n_rows += n_rows;
    table->cells.count += n_cells;
    return table->cells.ids + table->cells.count - n_cells;
}

static const Id *row_at(const JoinTable *table, size_t row)
{
    return table->cells.ids + row * table->vars.count;
}

/* The next two take a row and the positions of its keys, or just the keys and NULL. */

static KeyMask mask_of(const JoinTable *table, const Id *cells, const size_t *positions)
{
    KeyMask mask = 0;
    for (size_t k = 0; k < MIN(table->n_keys, MASKED_KEYS); k++)
        mask |= (KeyMask)(cells[positions ? positions[k] : k] != NO_ID) << k;
    return mask;
}

static size_t bucket_of(const HashIndex *index, const Id *cells, const size_t *positions)
{
    uint32_t hash = 0;
    for (KeyMask mask = index->mask; mask; mask &= mask - 1) {
        size_t k = (size_t)__builtin_ctz(mask);
        hash = hash_id(hash, cells[positions ? positions[k] : k]);
    }
    return hash >> (32 - index->bits);
}

static Partition *find_partition(JoinTable *table, KeyMask mask)
{
    uint32_t number = tuple_table_add(&table->masks, &mask);
    if (number == table->partitions->len) {
        Partition *partition = g_new(Partition, 1);
        *partition = (Partition){.mask = mask, .rows.budget = table->exec->budget};
        g_ptr_array_add(table->partitions, partition);
    }
    return table->partitions->pdata[number];
}

static void index_new_rows(JoinTable *table)
{
    Partition *partition = NULL;
    for (; table->n_indexed < table->n_rows; table->n_indexed++) {
        KeyMask mask = mask_of(table, row_at(table, table->n_indexed), table->keys);
        if (!partition || partition->mask != mask)
            partition = find_partition(table, mask);
        idvec_push(&partition->rows, (Id)table->n_indexed);
    }
}

static HashIndex *find_index(const JoinTable *table, Partition *partition, KeyMask mask)
{
    for (HashIndex *index = partition->indexes; index; index = index->next)
        if (index->mask == mask)
            return index;
    Budget *budget = table->exec->budget;
    HashIndex *index = g_new(HashIndex, 1);
    *index = (HashIndex){.partition = partition,
                         .mask = mask,
                         .heads.budget = budget,
                         .links.budget = budget,
                         .next = partition->indexes};
    return partition->indexes = index;
}

/* Indexes the partition's new rows, keeping their order. It rehashes when the rows have doubled. */
static void update_index(const JoinTable *table, HashIndex *index)
{
    const IdVec *rows = &index->partition->rows;
    unsigned bits = index->mask ? g_bit_storage(rows->count) : 1;
    if (bits != index->bits) {
        index->bits = bits;
        index->links.count = 0;
        idvec_reserve(&index->heads, (size_t)1 << bits);
        memset(index->heads.ids, 0, sizeof(Id) << bits);
    }
    size_t n_new = rows->count - index->links.count;
    idvec_reserve(&index->links, n_new);
    for (size_t i = rows->count; i > index->links.count; i--) {
        size_t bucket = bucket_of(index, row_at(table, rows->ids[i - 1]), table->keys);
        index->links.ids[i - 1] = index->heads.ids[bucket];
        index->heads.ids[bucket] = (Id)i;
    }
    index->links.count = rows->count;
    execution_work(table->exec, n_new);
}

static void enter_partition(JoinTable *table, JoinProbe *probe, Partition *partition)
{
    KeyMask mask = partition->mask & mask_of(table, probe->key, NULL);
    if (!mask && table->needs_shared_key && table->n_keys <= MASKED_KEYS)
        return;
    HashIndex *index = find_index(table, partition, mask);
    if (index->links.count < partition->rows.count)
        update_index(table, index);
    probe->index = index;
    probe->next = index->heads.ids[bucket_of(index, probe->key, NULL)];
}

static bool is_match(const JoinTable *table, const Id *key, const Id *row)
{
    bool shared = false;
    for (size_t k = 0; k < table->n_keys; k++) {
        Id id = row[table->keys[k]];
        if (id == NO_ID || key[k] == NO_ID)
            continue;
        if (id != key[k])
            return false;
        shared = true;
    }
    return shared || !table->needs_shared_key;
}

const Id *join_table_probe(JoinTable *table, JoinProbe *probe)
{
    if (table->n_indexed < table->n_rows)
        index_new_rows(table);
    while (execution_work(table->exec, 1)) {
        if (probe->next) {
            const Id *row = row_at(table, probe->index->partition->rows.ids[probe->next - 1]);
            probe->next = probe->index->links.ids[probe->next - 1];
            if (is_match(table, probe->key, row))
                return row;
        } else if (probe->n_partitions_seen < table->partitions->len) {
            enter_partition(table, probe, table->partitions->pdata[probe->n_partitions_seen++]);
        } else {
            break;
        }
    }
    return NULL;
}
