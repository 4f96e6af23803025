#include "reasoner/remote/update_sequence.h"

#include "reasoner/remote/schema_cache.h"

UpdateWrites update_writes_start(void)
{
    return (UpdateWrites){.predicates = g_hash_table_new(g_str_hash, g_str_equal)};
}

void update_writes_clear(UpdateWrites *writes)
{
    g_hash_table_unref(writes->predicates);
}

static void add_quads(UpdateWrites *writes, QuadTemplate list)
{
    for (size_t i = 0; i < list.count; i++) {
        const char *predicate = list.quads[i].triple.p.term;
        if (predicate)
            g_hash_table_add(writes->predicates, (char *)predicate);
        else
            writes->anything = true;
    }
}

void update_writes_add(UpdateWrites *writes, const UpdateOperation *operation)
{
    writes->anything |= operation->kind <= UPDATE_COPY && operation->kind != UPDATE_CREATE;
    add_quads(writes, operation->deleted);
    add_quads(writes, operation->inserted);
}

static bool may_change(const UpdateWrites *writes, const KnownSchema *known)
{
    if (known->equality || (writes->anything && known_schema_is_read(known)))
        return true;
    GHashTableIter next;
    g_hash_table_iter_init(&next, writes->predicates);
    for (void *text; g_hash_table_iter_next(&next, &text, NULL);) {
        Id predicate = dict_find(known->terms, span_of(text));
        if (known_schema_covers(known, predicate, NO_ID) ||
            (predicate == known->listing->type && known->declarations->count))
            return true;
    }
    return false;
}

static bool refuse(GError **error)
{
    return error_set(error, RHO_ERROR_UNSUPPORTED,
                     "an earlier operation may change the schema that this WHERE is rewritten "
                     "with; send the operations as separate requests");
}

bool update_writes_check(UpdateWrites *writes, const UpdateRequest *request, const Query *where,
                         GError **error)
{
    GraphsRead graphs = graphs_read_by(where);
    for (DatasetPart part = 0; part < N_PARTS && update_writes_any(writes); part++) {
        if (!graphs.reads[part])
            continue;
        g_autoptr(StoreSchema) schema =
            schema_cache_get(request->remote, &graphs, part, request->task, error);
        if (!schema)
            return false;
        if (may_change(writes, schema->known))
            return refuse(error);
    }
    return true;
}
