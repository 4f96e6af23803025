#include "reasoner/remote/bind_join.h"

void bind_keys_values(const BindKeys *keys, size_t width, size_t column, IdVec *values)
{
    values->count = 0;
    for (size_t i = 0; i < keys->count && keys->rows[column]; i++)
        idvec_push(values, keys->rows[i * width + column]);
    if (values->count)
        values->count = ids_sort_unique(values->ids, values->count);
}

static void bind_join_clear(BindJoin *join)
{
    idvec_clear(&join->rows.cells);
    tuple_table_clear(&join->keys);
    tuple_table_clear(&join->masks);
}

BindJoin *bind_join_new(Arena *arena, BindSource *source, Budget *budget)
{
    BindJoin *join = ARENA_OWN(arena, ARENA_NEW(arena, BindJoin, 1), bind_join_clear);
    *join = (BindJoin){.source = source,
                       .rows.cells.budget = budget,
                       .key = ARENA_NEW(arena, Id, source->width),
                       .kinds_done = ARENA_NEW(arena, unsigned, source->width)};
    tuple_table_init(&join->keys, source->width, budget);
    tuple_table_init(&join->masks, source->width, budget);
    return join;
}

static bool is_key(const BindJoin *join, const Id *row, size_t column)
{
    return join->source->kinds[column] && row[column];
}

/* Puts the row's values in the columns where `mask` is not 0 into `join->key`. False if it lacks
 * one. */
static bool project(const BindJoin *join, const Id *row, const Id *mask)
{
    for (size_t column = 0; column < join->source->width; column++) {
        if (mask[column] && !row[column])
            return false;
        join->key[column] = mask[column] ? row[column] : NO_ID;
    }
    return true;
}

/* Whether `rows` has all solutions that are compatible with this row. */
static bool is_covered(const BindJoin *join, const Dict *terms, const Id *row)
{
    for (size_t column = 0; column < join->source->width; column++)
        if (is_key(join, row, column) && join->kinds_done[column] & dict_kind(terms, row[column]))
            return true;
    for (uint32_t i = 0; i < join->masks.count; i++)
        if (project(join, row, tuple_table_get(&join->masks, i)) &&
            tuple_table_find(&join->keys, join->key) != NO_TUPLE)
            return true;
    return join->is_complete;
}

static void cover(BindJoin *join, const BindKeys *keys)
{
    size_t width = join->source->width;
    for (size_t i = 0; i < keys->count; i++)
        tuple_table_add(&join->keys, keys->rows + i * width);
    for (size_t column = 0; keys->count && column < width; column++)
        join->key[column] = keys->rows[column] != NO_ID;
    if (keys->count)
        tuple_table_add(&join->masks, join->key);
    if (keys->kind)
        join->kinds_done[keys->column] |= keys->kind;
    join->is_complete = !bind_keys_restrict(keys);
}

/* Adds the rows that these keys newly cover, so that none is stored twice. */
static void add_reply(BindJoin *join, const BindKeys *keys, const Dict *terms, const IdRows *reply)
{
    size_t width = join->source->width;
    g_auto(IdVec) fresh = {.budget = reply->cells.budget};
    for (size_t i = 0; width && i < reply->count; i++)
        if (!is_covered(join, terms, reply->cells.ids + i * width))
            idvec_push(&fresh, (Id)i);
    cover(join, keys);
    join->rows.count += width ? 0 : reply->count;
    for (size_t i = 0; i < fresh.count; i++) {
        const Id *row = reply->cells.ids + fresh.ids[i] * width;
        if (!is_covered(join, terms, row))
            continue;
        idvec_append(&join->rows.cells, row, width);
        join->rows.count++;
    }
}

static bool request(BindJoin *join, BindKeys keys, Dict *terms, GError **error)
{
    BindSource *source = join->source;
    if (bind_keys_restrict(&keys) && source->has_at_most && break_even_is_due(&join->cost) &&
        source->has_at_most(source, join->cost.cost))
        keys = (BindKeys){0};
    IdRows reply = {.cells.budget = join->rows.cells.budget};
    bool fetched = source->fetch(source, &keys, terms, &reply, error);
    break_even_pay(&join->cost, keys.count + reply.count);
    if (fetched)
        add_reply(join, &keys, terms, &reply);
    idvec_clear(&reply.cells);
    return fetched && budget_check(join->rows.cells.budget, error);
}

static bool can_match(const BindJoin *join, const Dict *terms, const Id *binding)
{
    for (size_t column = 0; column < join->source->width; column++)
        if (is_key(join, binding, column) &&
            !(join->source->kinds[column] & dict_kind(terms, binding[column])))
            return false;
    return true;
}

/* Keeps those of the `pending` bindings, given by their offsets, that are not covered. */
static void drop_covered(const BindJoin *join, const ServiceCall *call, IdVec *pending)
{
    size_t n_kept = 0;
    for (size_t i = 0; i < pending->count; i++)
        if (!is_covered(join, call->terms, call->bindings + pending->ids[i]))
            pending->ids[n_kept++] = pending->ids[i];
    pending->count = n_kept;
}

/* Puts the values of the binding that a request can list into `join->key`. False if there is none.
 */
static bool take_nameable(BindJoin *join, const Dict *terms, const Id *row)
{
    BindSource *source = join->source;
    bool any = false;
    for (size_t column = 0; column < source->width; column++) {
        bool is_named =
            is_key(join, row, column) &&
            (!source->can_name || source->can_name(source, dict_text(terms, row[column]).data));
        join->key[column] = is_named ? row[column] : NO_ID;
        any |= is_named;
    }
    return any;
}

static bool has_same_columns(const Id *a, const Id *b, size_t width)
{
    for (size_t column = 0; column < width; column++)
        if (!a[column] != !b[column])
            return false;
    return true;
}

static size_t most_varied_column(const BindKeys *keys, size_t width, Budget *budget)
{
    g_auto(IdVec) values = {.budget = budget};
    size_t best = 0, most = 0;
    for (size_t column = 0; column < width; column++) {
        bind_keys_values(keys, width, column, &values);
        best = values.count > most ? column : best;
        most = MAX(most, values.count);
    }
    return best;
}

/* The first column in which the binding has a key, or the width. */
static size_t first_key(const BindJoin *join, const Id *row)
{
    size_t column = 0;
    while (column < join->source->width && !is_key(join, row, column))
        column++;
    return column;
}

/* Keys that cover some of the pending bindings. Their rows lie in `chosen`. */
static BindKeys choose_keys(BindJoin *join, const ServiceCall *call, const IdVec *pending,
                            TupleTable *chosen)
{
    size_t width = join->source->width;
    tuple_table_reset(chosen);
    for (size_t i = 0; i < pending->count; i++) {
        const Id *row = call->bindings + pending->ids[i];
        if (first_key(join, row) == width)
            return (BindKeys){0};
        if (chosen->count < join->source->max_values && take_nameable(join, call->terms, row) &&
            (!chosen->count || has_same_columns(join->key, chosen->cells.ids, width)))
            tuple_table_add(chosen, join->key);
    }
    BindKeys keys = {chosen->count, chosen->cells.ids};
    const Id *first = call->bindings + pending->ids[0];
    keys.column =
        keys.count ? most_varied_column(&keys, width, pending->budget) : first_key(join, first);
    keys.kind = keys.count ? 0 : dict_kind(call->terms, first[keys.column]);
    return keys;
}

const IdRows *bind_join_extend(BindJoin *join, const ServiceCall *call, GError **error)
{
    size_t width = join->source->width;
    if (!width)
        return join->is_complete || request(join, (BindKeys){0}, call->terms, error) ? &join->rows
                                                                                     : NULL;
    g_auto(IdVec) pending = {.budget = join->rows.cells.budget};
    g_auto(TupleTable) chosen;
    tuple_table_init(&chosen, width, pending.budget);
    for (size_t i = 0; i < call->n_bindings; i++)
        if (can_match(join, call->terms, call->bindings + i * width))
            idvec_push(&pending, (Id)(i * width));
    /* An endpoint's failure changes the result, so it is called even if nothing can match. */
    if (!pending.count && !join->cost.n_requests && !call->service->source)
        idvec_push(&pending, 0);
    for (drop_covered(join, call, &pending); pending.count; drop_covered(join, call, &pending))
        if (!request(join, choose_keys(join, call, &pending, &chosen), call->terms, error))
            return NULL;
    return &join->rows;
}
