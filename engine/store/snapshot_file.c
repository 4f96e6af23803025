#include "engine/store/snapshot_file.h"

#include "engine/base/pages.h"
#include "engine/base/parallel.h"
#include "engine/base/remedy.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

/* Where the library can, it picks its vector instructions at run time. */
#if defined(__x86_64__) && __has_include(<xxh_x86dispatch.h>)
#include <xxh_x86dispatch.h>
#endif

enum {
    BLOCK_BYTES = 2 << 20,
    PIECE_BYTES = 1 << 17, /* Read at once, and still in the cache when it is hashed. */
    PIECE_ALIGNMENT = 4096,
    BYTE_ORDER_MARK = 0x01020304,
};

/* The first three fields will stay as they are in every version. */
typedef struct {
    char magic[8];
    uint32_t byte_order;
    uint32_t version;
    uint64_t body_end; /* Where the table of checksums starts. */
    uint64_t table_checksum;
    uint64_t header_checksum; /* Of the fields above. */
} Header;

/* Blocks are counted from the start of the file, so that they are whole huge pages of it. */
static size_t count_blocks(uint64_t body_end)
{
    return (size_t)((body_end + BLOCK_BYTES - 1) / BLOCK_BYTES);
}

static size_t block_start(size_t index)
{
    return index ? index * BLOCK_BYTES : sizeof(Header);
}

struct SnapshotFileWriter {
    char *path, *target, *temporary;
    int descriptor;
    Budget *budget;
    char *block;
    size_t filled;
    uint64_t written;
    GArray *checksums;
    GError *error;
};

static bool succeeded(SnapshotFileWriter *writer, bool result)
{
    if (!result && !writer->error)
        error_set(&writer->error, RHO_ERROR_IO, "cannot write %s: %s", writer->path,
                  g_strerror(errno));
    return !writer->error;
}

SnapshotFileWriter *snapshot_file_create(const char *path, Budget *budget, GError **error)
{
    struct stat old;
    bool replacing = stat(path, &old) == 0;
    if (replacing && !S_ISREG(old.st_mode)) {
        error_set(error, RHO_ERROR_IO, "cannot write %s: a snapshot must be a regular file", path);
        return NULL;
    }
    g_autoptr(SnapshotFileWriter) writer = g_new(SnapshotFileWriter, 1);
    g_autofree char *linked = realpath(path, NULL);
    *writer = (SnapshotFileWriter){.path = g_strdup(path),
                                   .target = g_strdup(linked ? linked : path),
                                   .budget = budget,
                                   .block = g_malloc(BLOCK_BYTES),
                                   .filled = sizeof(Header),
                                   .checksums = g_array_new(false, false, sizeof(uint64_t))};
    memset(writer->block, 0, sizeof(Header));
    g_autofree char *temporary = g_strconcat(writer->target, ".tmp-XXXXXX", NULL);
    writer->descriptor =
        g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, replacing ? 0600 : DEFFILEMODE);
    if (succeeded(writer, writer->descriptor >= 0))
        writer->temporary = g_steal_pointer(&temporary);
    if (!writer->error &&
        succeeded(writer, !replacing || fchmod(writer->descriptor, old.st_mode & ACCESSPERMS) == 0))
        return g_steal_pointer(&writer);
    g_propagate_error(error, g_steal_pointer(&writer->error));
    return NULL;
}

static void write_at(SnapshotFileWriter *writer, const char *data, size_t length, uint64_t offset)
{
    for (size_t done = 0; done < length && !writer->error;) {
        gssize count = TEMP_FAILURE_RETRY(
            pwrite(writer->descriptor, data + done, length - done, (off_t)(offset + done)));
        if (succeeded(writer, count > 0))
            done += (size_t)count;
    }
}

static void flush_block(SnapshotFileWriter *writer)
{
    if (!writer->error && budget_check(writer->budget, &writer->error)) {
        size_t skipped = block_start(writer->checksums->len) % BLOCK_BYTES;
        uint64_t sum = XXH3_64bits(writer->block + skipped, writer->filled - skipped);
        g_array_append_val(writer->checksums, sum);
        write_at(writer, writer->block, writer->filled, writer->written);
    }
    writer->written += writer->filled;
    writer->filled = 0;
}

void snapshot_file_append(SnapshotFileWriter *writer, const void *data, size_t length)
{
    for (size_t done = 0, count; done < length && !writer->error; done += count) {
        if (writer->filled == BLOCK_BYTES)
            flush_block(writer);
        count = MIN(length - done, BLOCK_BYTES - writer->filled);
        memcpy(writer->block + writer->filled, (const char *)data + done, count);
        writer->filled += count;
    }
}

void snapshot_file_align(SnapshotFileWriter *writer)
{
    static const char ZEROS[SNAPSHOT_FILE_ALIGNMENT] = {0};
    snapshot_file_append(writer, ZEROS,
                         (sizeof ZEROS - writer->filled % sizeof ZEROS) % sizeof ZEROS);
}

bool snapshot_file_commit(SnapshotFileWriter *writer, GError **error)
{
    snapshot_file_align(writer);
    flush_block(writer);
    const char *table = writer->checksums->data;
    size_t table_bytes = writer->checksums->len * sizeof(uint64_t);
    Header header = {.magic = SNAPSHOT_FILE_MAGIC,
                     .byte_order = BYTE_ORDER_MARK,
                     .version = SNAPSHOT_FILE_VERSION,
                     .body_end = writer->written,
                     .table_checksum = XXH3_64bits(table, table_bytes)};
    header.header_checksum = XXH3_64bits(&header, offsetof(Header, header_checksum));
    write_at(writer, table, table_bytes, writer->written);
    write_at(writer, (const char *)&header, sizeof header, 0);
    if (!writer->error && succeeded(writer, fsync(writer->descriptor) == 0) &&
        succeeded(writer, rename(writer->temporary, writer->target) == 0)) {
        g_clear_pointer(&writer->temporary, g_free);
        return true;
    }
    g_propagate_error(error, g_steal_pointer(&writer->error));
    return false;
}

void snapshot_file_writer_free(SnapshotFileWriter *writer)
{
    if (!writer)
        return;
    if (writer->descriptor >= 0)
        close(writer->descriptor);
    if (writer->temporary)
        unlink(writer->temporary);
    g_clear_error(&writer->error);
    g_array_unref(writer->checksums);
    g_free(writer->block);
    g_free(writer->temporary);
    g_free(writer->target);
    g_free(writer->path);
    g_free(writer);
}

bool snapshot_file_report_damage(const char *path, const char *what, GError **error)
{
    return error_with_remedies(error, RHO_ERROR_INPUT, RHO_REMEDY_SAVE_AGAIN,
                               "%s: the snapshot is %s; make it again from its sources", path,
                               what);
}

static bool check_header(const char *path, Span file, GError **error)
{
    Header header = {0};
    if (file.length)
        memcpy(&header, file.data, MIN(file.length, sizeof header));
    if (memcmp(header.magic, SNAPSHOT_FILE_MAGIC, MIN(file.length, sizeof header.magic)) != 0)
        return error_set(error, RHO_ERROR_INPUT, "%s is not a snapshot, or its start is damaged",
                         path);
    if (file.length < sizeof header)
        return snapshot_file_report_damage(path, "truncated", error);
    if (header.byte_order == GUINT32_SWAP_LE_BE(BYTE_ORDER_MARK))
        return snapshot_file_report_damage(path, "from a machine with the other byte order", error);
    if (header.byte_order == BYTE_ORDER_MARK && header.version > SNAPSHOT_FILE_VERSION)
        return error_set(error, RHO_ERROR_INPUT,
                         "%s: the snapshot has format version %u and needs a newer rhopath; this "
                         "one reads up to version %d",
                         path, header.version, SNAPSHOT_FILE_VERSION);
    if (header.header_checksum != XXH3_64bits(&header, offsetof(Header, header_checksum)) ||
        header.body_end < sizeof header || header.body_end % SNAPSHOT_FILE_ALIGNMENT)
        return snapshot_file_report_damage(path, "damaged in its header", error);
    size_t table_bytes = count_blocks(header.body_end) * sizeof(uint64_t);
    if (header.body_end > file.length || table_bytes > file.length - header.body_end)
        return snapshot_file_report_damage(path, "truncated", error);
    if (table_bytes < file.length - header.body_end ||
        header.table_checksum != XXH3_64bits(file.data + header.body_end, table_bytes))
        return snapshot_file_report_damage(path, "damaged at its end", error);
    return true;
}

/* Where the system caches the file in huge pages, the blocks are hashed in the mapping. Otherwise
 * they are read: to map small pages costs several times as much, and a query may need few. */
typedef struct {
    int descriptor;
    const char *mapping;
    size_t body_end;
    Budget *budget;
    char *pieces; /* One for each worker, aligned, which the copying needs for its full speed. */
    atomic_bool small_pages, damaged;
} Verifier;

static bool read_and_hash(int descriptor, size_t at, size_t end, char *piece, uint64_t *sum)
{
    XXH3_state_t *state = XXH3_createState();
    bool started = XXH3_64bits_reset(state) == XXH_OK;
    for (gssize count; started && at < end; at += (size_t)count) {
        count = TEMP_FAILURE_RETRY(pread(descriptor, piece, MIN(end - at, PIECE_BYTES), (off_t)at));
        if (count <= 0)
            break;
        XXH3_64bits_update(state, piece, (size_t)count);
    }
    *sum = started ? XXH3_64bits_digest(state) : 0;
    XXH3_freeState(state);
    return at == end;
}

static void check_block(void *data, size_t index, unsigned worker)
{
    Verifier *verifier = data;
    if (verifier->damaged || !budget_ok(verifier->budget))
        return;
    size_t at = block_start(index);
    size_t end = MIN(verifier->body_end, (index + 1) * BLOCK_BYTES);
    bool mapped = end % BLOCK_BYTES == 0 && !verifier->small_pages;
    if (mapped && !(mapped = pages_map_at_once(verifier->mapping + end - BLOCK_BYTES, BLOCK_BYTES)))
        verifier->small_pages = true;
    uint64_t sum = mapped ? XXH3_64bits(verifier->mapping + at, end - at) : 0;
    char *piece = verifier->pieces + (size_t)worker * PIECE_BYTES;
    const uint64_t *table = (const uint64_t *)(verifier->mapping + verifier->body_end);
    if (!(mapped || read_and_hash(verifier->descriptor, at, end, piece, &sum)) ||
        sum != table[index])
        verifier->damaged = true;
}

static GMappedFile *map_and_check(const char *path, int descriptor, Span *body, Budget *budget,
                                  GError **error)
{
    g_autoptr(GError) failure = NULL;
    g_autoptr(GMappedFile) mapping = g_mapped_file_new_from_fd(descriptor, false, &failure);
    if (!mapping) {
        error_set(error, RHO_ERROR_IO, "%s: %s", path, failure->message);
        return NULL;
    }
    Span file = {g_mapped_file_get_contents(mapping), g_mapped_file_get_length(mapping)};
    if (!check_header(path, file, error))
        return NULL;
    size_t body_end = (size_t)((const Header *)file.data)->body_end;
    Verifier verifier = {
        .descriptor = descriptor, .mapping = file.data, .body_end = body_end, .budget = budget};
    verifier.pieces = g_aligned_alloc(parallel_workers(), PIECE_BYTES, PIECE_ALIGNMENT);
    parallel_for(count_blocks(body_end), check_block, &verifier);
    g_aligned_free(verifier.pieces);
    if (!budget_check(budget, error))
        return NULL;
    if (verifier.damaged) {
        snapshot_file_report_damage(path, "damaged: a block cannot be read, or fails its checksum",
                                    error);
        return NULL;
    }
    *body = (Span){file.data + sizeof(Header), body_end - sizeof(Header)};
    return g_steal_pointer(&mapping);
}

GMappedFile *snapshot_file_open(const char *path, Span *body, Budget *budget, GError **error)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        error_set(error, RHO_ERROR_IO, "cannot read %s: %s", path, g_strerror(errno));
        return NULL;
    }
    GMappedFile *mapping = map_and_check(path, descriptor, body, budget, error);
    close(descriptor);
    return mapping;
}
