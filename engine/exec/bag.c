#include "engine/exec/bag.h"

/* A bit for each of the first keys. Later ones are compared, but not hashed. */
typedef uint32_t KeyMask;

enum {
    MASKED_KEYS = 32,
    ROWS_MAX = INT32_MAX
};

typedef struct {
    KeyMask mask;
    IdVec rows;
    Lookup *lookups;
} Part;

/* Chains of a part's rows, by the hash of some keys. A link is a place in the part, plus one. */
struct Lookup {
    const Part *part;
    KeyMask mask;
    unsigned bits;
    IdVec heads;
    IdVec links; /* One for each row that it has taken in. */
    Lookup *next;
};

static void free_part(void *data)
{
    Part *part = data;
    while (part->lookups) {
        Lookup *lookup = part->lookups;
        part->lookups = lookup->next;
        idvec_clear(&lookup->heads);
        idvec_clear(&lookup->links);
        g_free(lookup);
    }
    idvec_clear(&part->rows);
    g_free(part);
}

static void free_parts(void *parts)
{
    g_ptr_array_unref(parts);
}

Bag *bag_new(Execution *exec, Vars vars)
{
    Bag *bag = ARENA_NEW(exec->arena, Bag, 1);
    bag->exec = exec;
    bag->vars = vars;
    bag->parts = arena_defer(exec->arena, g_ptr_array_new_with_free_func(free_part), free_parts);
    execution_own(exec, &bag->cells);
    row_table_init(&bag->masks, exec, 1);
    return bag;
}

void bag_set_keys(Bag *bag, Vars keys, bool must_share)
{
    bag->n_keys = keys.count;
    bag->keys = ARENA_NEW(bag->exec->arena, size_t, keys.count);
    bag->must_share = must_share;
    for (size_t k = 0; k < keys.count; k++)
        bag->keys[k] = vars_find(bag->vars, keys.vars[k]);
}

void bag_reset(Bag *bag)
{
    bag->n_rows = bag->n_indexed = bag->cells.count = 0;
    row_table_reset(&bag->masks);
    g_ptr_array_set_size(bag->parts, 0);
}

Id *bag_grow(Bag *bag, size_t n_rows)
{
    if (bag->n_rows + n_rows > ROWS_MAX) {
        execution_fail(bag->exec, g_error_new(RHO_ERROR, RHO_ERROR_LIMIT,
                                              "one side of a join has over %d rows", ROWS_MAX));
        return NULL;
    }
    size_t n_cells = n_rows * bag->vars.count;
    idvec_reserve(&bag->cells, n_cells + 1);
    bag->n_rows += n_rows;
    bag->cells.count += n_cells;
    return bag->cells.ids + bag->cells.count - n_cells;
}

static const Id *row_at(const Bag *bag, size_t row)
{
    return bag->cells.ids + row * bag->vars.count;
}

/* These take a row with the positions of its keys, or just the keys and NULL. */

static KeyMask mask_of(const Bag *bag, const Id *cells, const size_t *positions)
{
    KeyMask mask = 0;
    for (size_t k = 0; k < MIN(bag->n_keys, MASKED_KEYS); k++)
        mask |= (KeyMask)(cells[positions ? positions[k] : k] != NO_ID) << k;
    return mask;
}

static size_t bucket_of(const Lookup *lookup, const Id *cells, const size_t *positions)
{
    uint32_t hash = 0;
    for (KeyMask mask = lookup->mask; mask; mask &= mask - 1) {
        size_t k = (size_t)__builtin_ctz(mask);
        hash = hash_id(hash, cells[positions ? positions[k] : k]);
    }
    return hash >> (32 - lookup->bits);
}

static Part *find_part(Bag *bag, KeyMask mask)
{
    uint32_t number = row_table_add_one(&bag->masks, &mask);
    if (number == bag->parts->len) {
        Part *part = g_new(Part, 1);
        *part = (Part){.mask = mask, .rows.budget = bag->exec->budget};
        g_ptr_array_add(bag->parts, part);
    }
    return bag->parts->pdata[number];
}

static void index_new_rows(Bag *bag)
{
    Part *part = NULL;
    for (; bag->n_indexed < bag->n_rows; bag->n_indexed++) {
        KeyMask mask = mask_of(bag, row_at(bag, bag->n_indexed), bag->keys);
        if (!part || part->mask != mask)
            part = find_part(bag, mask);
        idvec_push(&part->rows, (Id)bag->n_indexed);
    }
}

static Lookup *find_lookup(const Bag *bag, Part *part, KeyMask mask)
{
    for (Lookup *lookup = part->lookups; lookup; lookup = lookup->next)
        if (lookup->mask == mask)
            return lookup;
    Budget *budget = bag->exec->budget;
    Lookup *lookup = g_new(Lookup, 1);
    *lookup =
        (Lookup){part, mask, .heads.budget = budget, .links.budget = budget, .next = part->lookups};
    return part->lookups = lookup;
}

/* Takes in the part's new rows, which keep their order. It starts afresh when they have doubled. */
static void catch_up(const Bag *bag, Lookup *lookup)
{
    const IdVec *rows = &lookup->part->rows;
    unsigned bits = lookup->mask ? g_bit_storage(rows->count) : 1;
    if (bits != lookup->bits) {
        lookup->bits = bits;
        lookup->links.count = 0;
        idvec_reserve(&lookup->heads, (size_t)1 << bits);
        memset(lookup->heads.ids, 0, sizeof(Id) << bits);
    }
    size_t n_new = rows->count - lookup->links.count;
    idvec_reserve(&lookup->links, n_new);
    for (size_t i = rows->count; i > lookup->links.count; i--) {
        size_t bucket = bucket_of(lookup, row_at(bag, rows->ids[i - 1]), bag->keys);
        lookup->links.ids[i - 1] = lookup->heads.ids[bucket];
        lookup->heads.ids[bucket] = (Id)i;
    }
    lookup->links.count = rows->count;
    execution_work(bag->exec, n_new);
}

static void enter_part(Bag *bag, BagSearch *search, Part *part)
{
    KeyMask mask = part->mask & mask_of(bag, search->key, NULL);
    if (!mask && bag->must_share && bag->n_keys <= MASKED_KEYS)
        return;
    Lookup *lookup = find_lookup(bag, part, mask);
    if (lookup->links.count < part->rows.count)
        catch_up(bag, lookup);
    search->lookup = lookup;
    search->next = lookup->heads.ids[bucket_of(lookup, search->key, NULL)];
}

static bool is_match(const Bag *bag, const Id *key, const Id *row)
{
    bool shared = false;
    for (size_t k = 0; k < bag->n_keys; k++) {
        Id id = row[bag->keys[k]];
        if (id == NO_ID || key[k] == NO_ID)
            continue;
        if (id != key[k])
            return false;
        shared = true;
    }
    return shared || !bag->must_share;
}

const Id *bag_search(Bag *bag, BagSearch *search)
{
    if (bag->n_indexed < bag->n_rows)
        index_new_rows(bag);
    while (execution_work(bag->exec, 1)) {
        if (search->next) {
            const Id *row = row_at(bag, search->lookup->part->rows.ids[search->next - 1]);
            search->next = search->lookup->links.ids[search->next - 1];
            if (is_match(bag, search->key, row))
                return row;
        } else if (search->n_parts_seen < bag->parts->len) {
            enter_part(bag, search, bag->parts->pdata[search->n_parts_seen++]);
        } else {
            break;
        }
    }
    return NULL;
}
