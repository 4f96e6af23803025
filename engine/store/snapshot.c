/* Each take_ function here has its put_ function in snapshot_write.c. */
#include "engine/store/snapshot.h"

#include "engine/base/arena.h"
#include "engine/base/stream.h"
#include "engine/store/snapshot_file.h"

struct Snapshot {
    PrivateCopy *file;
    Arena *arena;
    Store store;
};

/* A bounds-checked reader. After the first failure, numbers read as 0 and arrays as NULL. */
typedef struct {
    Span rest;
    bool fits;
    Arena *arena;
} Body;

static bool require(Body *body, bool condition)
{
    return body->fits = body->fits && condition;
}

static const void *take_array(Body *body, uint64_t count, size_t size)
{
    if (!require(body, count <= body->rest.length / size))
        return NULL;
    const char *items = body->rest.data;
    size_t bytes = (count * size + SNAPSHOT_FILE_ALIGNMENT - 1) / SNAPSHOT_FILE_ALIGNMENT *
                   SNAPSHOT_FILE_ALIGNMENT;
    body->rest = (Span){items + bytes, body->rest.length - bytes};
    return items;
}

/* A number that counts things which follow, and so cannot be larger than they are. */
static size_t take_count(Body *body)
{
    const uint64_t *number = take_array(body, 1, sizeof *number);
    return number && require(body, *number <= body->rest.length) ? (size_t)*number : 0;
}

static const char *take_string(Body *body)
{
    size_t length = take_count(body);
    const char *text = take_array(body, length + 1, 1);
    return text && require(body, text[length] == '\0') ? text : "";
}

static const Dict *take_terms(Body *body, const Dict *parent)
{
    Dict *dict = ARENA_OWN(body->arena, ARENA_NEW(body->arena, Dict, 1), dict_drop_decoded);
    size_t count = take_count(body);
    dict->parent = parent;
    dict->first = parent ? dict_end(parent) : NO_ID + 1;
    dict->end = dict->first + (Id)count;
    dict->offsets = (uint64_t *)take_array(body, count, sizeof(uint64_t));
    dict->kinds = (uint8_t *)take_array(body, count, sizeof(uint8_t));
    dict->origin = (uintptr_t)take_array(body, take_count(body), 1);
    dict->n_slots = take_count(body);
    dict->slots = (DictSlot *)take_array(body, dict->n_slots, sizeof(DictSlot));
    require(body, count <= DICT_MAX_TERMS && count < dict->n_slots &&
                      !(dict->n_slots & (dict->n_slots - 1)));
    return dict;
}

static Index take_index(Body *body, size_t n_triples)
{
    const uint32_t *shape = take_array(body, 2, sizeof *shape);
    Index index = {shape ? shape[0] : 0};
    index.keys = shape && shape[1] ? take_array(body, index.n_keys, sizeof(Id)) : NULL;
    index.offsets = take_array(body, (uint64_t)index.n_keys + 1, sizeof(uint32_t));
    index.second = take_array(body, n_triples, sizeof(Id));
    index.third = take_array(body, n_triples, sizeof(Id));
    require(body, index.offsets && index.offsets[index.n_keys] == n_triples);
    return index;
}

static const Layer *take_layer(Body *body)
{
    size_t n_triples = take_count(body);
    const DistinctCounts *ndv = n_triples ? take_array(body, 1, sizeof(DistinctCounts)) : NULL;
    if (!ndv)
        return NULL;
    Layer *layer = ARENA_NEW(body->arena, Layer, 1);
    layer->n_triples = (uint32_t)n_triples;
    layer->ndv = *ndv;
    layer->spo = take_index(body, n_triples);
    layer->pso = take_index(body, n_triples);
    layer->ops = take_index(body, n_triples);
    layer->predicate_ndv = take_array(body, layer->pso.n_keys, sizeof(DistinctCounts));
    return layer;
}

static const Layer *const *take_layers(Body *body, size_t count)
{
    const Layer **layers = ARENA_NEW(body->arena, const Layer *, body->fits ? count : 0);
    for (size_t i = 0; i < count && body->fits; i++)
        layers[i] = take_layer(body);
    return layers;
}

static const Prefixes *take_prefixes(Body *body)
{
    Prefixes *prefixes = arena_defer(body->arena, prefixes_new(), (GDestroyNotify)prefixes_free);
    for (size_t count = take_count(body); count > 0 && body->fits; count--) {
        const char *name = take_string(body);
        prefixes_set(prefixes, name, take_string(body));
    }
    return prefixes;
}

static void take_store(Body *body, Store *store)
{
    store->terms = take_terms(body, NULL);
    store->prefixes = take_prefixes(body);
    store->schema = take_layer(body);
    store->default_layer = take_layer(body);
    store->n_named = take_count(body);
    store->names = take_array(body, store->n_named, sizeof(Id));
    store->named = take_layers(body, store->n_named);
    if (take_count(body)) {
        store->rules = take_string(body);
        store->closure_terms = take_terms(body, store->terms);
        store->default_inferred = take_layer(body);
        store->named_inferred = take_layers(body, store->n_named);
    }
}

Snapshot *snapshot_open(const char *path, Budget *budget, GError **error)
{
    g_autoptr(Snapshot) snapshot = g_new0(Snapshot, 1);
    Body body = {.fits = true, .arena = snapshot->arena = arena_new()};
    if (!(snapshot->file = snapshot_file_open(path, &body.rest, budget, error)))
        return NULL;
    take_store(&body, &snapshot->store);
    budget_charge(budget, prefixes_bytes(snapshot->store.prefixes));
    if (require(&body, body.rest.length == 0))
        return budget_check(budget, error) ? g_steal_pointer(&snapshot) : NULL;
    snapshot_file_report_damage(path, "damaged: its parts do not fit together", error);
    return NULL;
}

void snapshot_free(Snapshot *snapshot)
{
    if (!snapshot)
        return;
    arena_free(snapshot->arena);
    private_copy_free(snapshot->file);
    g_free(snapshot);
}

size_t snapshot_bytes(const Snapshot *snapshot)
{
    return private_copy_charge(snapshot->file) + prefixes_bytes(snapshot->store.prefixes);
}

const Store *snapshot_contents(const Snapshot *snapshot)
{
    return &snapshot->store;
}

bool snapshot_detect(const char *path)
{
    if (strcmp(path, "-") == 0 || !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return false;
    /* A file that cannot be read is left for whoever opens it to report. */
    g_autoptr(Stream) file = stream_open(path, NULL);
    Span head = {0};
    return g_str_has_suffix(path, ".rho") ||
           (file &&
            (head.data = stream_peek(file, strlen(SNAPSHOT_FILE_MAGIC), &head.length, NULL)) &&
            span_has_prefix(head, SNAPSHOT_FILE_MAGIC));
}
