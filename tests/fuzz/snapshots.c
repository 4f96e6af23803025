/* Snapshots: the bytes as they are, and again with checksums that fit, to reach the body. */
#include "engine/store/snapshot.h"
#include "tests/fuzz/targets.h"

#include <xxhash.h>

/* Offsets from docs/snapshots.md. */
enum {
    WORD = sizeof(uint64_t),
    END_AT = 16,
    TABLE_SUM_AT = 24,
    HEADER_SUM_AT = 32,
    BODY_AT = 40,
    BLOCK_BYTES = 2 << 20,
};

static Snapshot *open_bytes(Span bytes)
{
    g_auto(MemoryFile) file = memory_file_open(bytes);
    g_autoptr(GError) error = NULL;
    Snapshot *snapshot = snapshot_open(file.path, NULL, &error);
    check_outcome(snapshot != NULL, error);
    REQUIRE(snapshot || (error->code == RHO_ERROR_INPUT && strstr(error->message, "snapshot")),
            "an unclear refusal: %s", error->message);
    return snapshot;
}

static void put_word(char *file, size_t offset, uint64_t word)
{
    memcpy(file + offset, &word, WORD);
}

static size_t count_triples(const Layer *layer)
{
    return layer ? layer->n_triples : 0;
}

/* Checksums do not stop forgery, so the ids in such a file are not followed. */
static void open_resealed(Span input)
{
    size_t end = input.length / WORD * WORD - WORD;
    g_autofree char *file = g_memdup2(input.data, end + WORD);
    put_word(file, end, XXH3_64bits(file + BODY_AT, end - BODY_AT));
    put_word(file, END_AT, end);
    put_word(file, TABLE_SUM_AT, XXH3_64bits(file + end, WORD));
    put_word(file, HEADER_SUM_AT, XXH3_64bits(file, HEADER_SUM_AT));
    g_autoptr(Snapshot) snapshot = open_bytes((Span){file, end + WORD});
    if (!snapshot)
        return;
    const Store *contents = snapshot_contents(snapshot);
    size_t n_triples = count_triples(contents->schema) + count_triples(contents->default_layer);
    for (size_t i = 0; i < contents->n_named; i++)
        n_triples += count_triples(contents->named[i]);
    REQUIRE(n_triples * 6 * sizeof(Id) + (size_t)dict_end(contents->terms) * WORD <= end,
            "the contents are larger than the file");
}

bool fuzz_snapshots(Span input)
{
    if (input.length >= BODY_AT + WORD && input.length <= BLOCK_BYTES)
        open_resealed(input);
    g_autoptr(Snapshot) snapshot = open_bytes(input);
    if (!snapshot)
        return false;
    g_autoptr(Dict) terms = dict_new(NULL);
    g_autoptr(Quads) quads = quads_new(terms, NULL, NULL);
    REQUIRE(snapshot_copy(snapshot_contents(snapshot), quads, quads, NULL, NULL),
            "a sound snapshot cannot be copied");
    return true;
}
