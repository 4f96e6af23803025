/* Each put_ function here has its take_ function in snapshot.c. */
#include "engine/store/snapshot.h"
#include "engine/store/snapshot_file.h"

static void put_array(SnapshotFileWriter *out, const void *items, size_t count, size_t size)
{
    snapshot_file_append(out, items, count * size);
    snapshot_file_align(out);
}

static void put_number(SnapshotFileWriter *out, uint64_t number)
{
    snapshot_file_append(out, &number, sizeof number);
}

static void put_string(SnapshotFileWriter *out, const char *text)
{
    put_number(out, strlen(text));
    put_array(out, text, strlen(text) + 1, 1);
}

/* One table for the terms from `first` on, which several dictionaries of a stack may hold. */
static void put_slots(SnapshotFileWriter *out, const Dict *dict, Id first, Budget *budget)
{
    size_t n_slots = 1;
    while (dict_capacity(n_slots) < dict_end(dict) - first)
        n_slots *= 2;
    size_t bytes = n_slots * sizeof(DictSlot);
    DictSlot *slots = memset(budget_realloc(budget, NULL, 0, bytes), 0, bytes);
    for (; dict && dict->first >= first; dict = dict->parent)
        dict_copy_slots(dict, slots, n_slots);
    put_number(out, n_slots);
    put_array(out, slots, n_slots, sizeof(DictSlot));
    budget_realloc(budget, slots, bytes, 0);
}

static Span record_of(const Dict *dict, Id id)
{
    Span text = dict_text(dict, id);
    return (Span){text.data - sizeof(uint32_t), sizeof(uint32_t) + text.length + 1};
}

static void put_terms(SnapshotFileWriter *out, const Dict *dict, Id first, Budget *budget)
{
    put_number(out, dict_end(dict) - first);
    uint64_t offset = 0;
    for (Id id = first; id < dict_end(dict); id++) {
        put_number(out, offset);
        offset += record_of(dict, id).length;
    }
    for (Id id = first; id < dict_end(dict); id++)
        snapshot_file_append(out, &(uint8_t){dict_kind(dict, id)}, 1);
    snapshot_file_align(out);
    put_number(out, offset);
    for (Id id = first; id < dict_end(dict); id++)
        snapshot_file_append(out, record_of(dict, id).data, record_of(dict, id).length);
    snapshot_file_align(out);
    put_slots(out, dict, first, budget);
}

static void put_index(SnapshotFileWriter *out, const Index *index, size_t n_triples)
{
    put_array(out, (uint32_t[]){index->n_keys, index->keys != NULL}, 2, sizeof(uint32_t));
    put_array(out, index->keys, index->keys ? index->n_keys : 0, sizeof(Id));
    put_array(out, index->offsets, (size_t)index->n_keys + 1, sizeof(uint32_t));
    put_array(out, index->second, n_triples, sizeof(Id));
    put_array(out, index->third, n_triples, sizeof(Id));
}

static void put_layer(SnapshotFileWriter *out, const Layer *layer)
{
    put_number(out, layer ? layer->n_triples : 0);
    if (!layer || !layer->n_triples)
        return;
    put_array(out, &layer->ndv, 1, sizeof(DistinctCounts));
    put_index(out, &layer->spo, layer->n_triples);
    put_index(out, &layer->pso, layer->n_triples);
    put_index(out, &layer->ops, layer->n_triples);
    put_array(out, layer->predicate_ndv, layer->pso.n_keys, sizeof(DistinctCounts));
}

static void put_layers(SnapshotFileWriter *out, const Layer *const *layers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        put_layer(out, layers[i]);
}

static void put_prefixes(SnapshotFileWriter *out, const Prefixes *prefixes)
{
    put_number(out, prefixes_count(prefixes));
    for (size_t i = 0; i < prefixes_count(prefixes); i++) {
        put_string(out, prefixes_name(prefixes, i));
        put_string(out, prefixes_iri(prefixes, i));
    }
}

bool snapshot_write(const char *path, const Store *store, Budget *budget, GError **error)
{
    g_autoptr(SnapshotFileWriter) out = snapshot_file_create(path, budget, error);
    if (!out)
        return false;
    put_terms(out, store->terms, NO_ID + 1, budget);
    put_prefixes(out, store->prefixes);
    put_layer(out, store->schema);
    put_layer(out, store->default_layer);
    put_number(out, store->n_named);
    put_array(out, store->names, store->n_named, sizeof(Id));
    put_layers(out, store->named, store->n_named);
    put_number(out, store->rules != NULL);
    if (store->rules) {
        put_string(out, store->rules);
        put_terms(out, store->closure_terms, dict_end(store->terms), budget);
        put_layer(out, store->default_inferred);
        put_layers(out, store->named_inferred, store->n_named);
    }
    return snapshot_file_commit(out, error);
}
