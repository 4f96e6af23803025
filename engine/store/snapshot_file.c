#include "engine/store/snapshot_file.h"

#include "engine/base/parallel.h"
#include "engine/base/remedy.h"
#include "engine/base/temp_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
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

/* Blocks are counted from the start of the file. */
static size_t count_blocks(uint64_t body_end)
{
    return (size_t)((body_end + BLOCK_BYTES - 1) / BLOCK_BYTES);
}

static size_t block_start(size_t index)
{
    return index ? index * BLOCK_BYTES : sizeof(Header);
}

struct SnapshotFileWriter {
    char *path, *target;
    TempFile file;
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
    if (succeeded(writer,
                  temp_file_open(&writer->file, writer->target, replacing ? 0600 : DEFFILEMODE)) &&
        succeeded(writer,
                  !replacing || fchmod(writer->file.descriptor, old.st_mode & ACCESSPERMS) == 0))
        return g_steal_pointer(&writer);
    g_propagate_error(error, g_steal_pointer(&writer->error));
    return NULL;
}

static void write_at(SnapshotFileWriter *writer, const char *data, size_t length, uint64_t offset)
{
    for (size_t done = 0; done < length && !writer->error;) {
        gssize count = TEMP_FAILURE_RETRY(
            pwrite(writer->file.descriptor, data + done, length - done, (off_t)(offset + done)));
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
    if (!writer->error && succeeded(writer, fsync(writer->file.descriptor) == 0) &&
        budget_check(writer->budget, &writer->error) &&
        succeeded(writer, temp_file_rename(&writer->file, writer->target)))
        return true;
    g_propagate_error(error, g_steal_pointer(&writer->error));
    return false;
}

void snapshot_file_writer_free(SnapshotFileWriter *writer)
{
    if (!writer)
        return;
    temp_file_clear(&writer->file);
    g_clear_error(&writer->error);
    g_array_unref(writer->checksums);
    g_free(writer->block);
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

static bool report_truncation(const char *path, GError **error)
{
    return snapshot_file_report_damage(path, "truncated, or still being written", error);
}

static bool report_errno(const char *path, int cause, GError **error)
{
    return error_set(error, RHO_ERROR_IO, "cannot read %s: %s", path, g_strerror(cause));
}

/* `header` is zero past the end of a short file. */
static bool check_header(const char *path, const Header *header, size_t length, GError **error)
{
    if (memcmp(header->magic, SNAPSHOT_FILE_MAGIC, MIN(length, sizeof header->magic)) != 0)
        return error_set(error, RHO_ERROR_INPUT, "%s is not a snapshot, or its start is damaged",
                         path);
    if (length < sizeof *header)
        return report_truncation(path, error);
    if (header->byte_order == GUINT32_SWAP_LE_BE(BYTE_ORDER_MARK))
        return snapshot_file_report_damage(path, "from a machine with the other byte order", error);
    if (header->byte_order == BYTE_ORDER_MARK && header->version > SNAPSHOT_FILE_VERSION)
        return error_set(error, RHO_ERROR_INPUT,
                         "%s: the snapshot has format version %u and needs a newer rhopath; this "
                         "one reads up to version %d",
                         path, header->version, SNAPSHOT_FILE_VERSION);
    if (header->header_checksum != XXH3_64bits(header, offsetof(Header, header_checksum)) ||
        header->body_end < sizeof *header || header->body_end % SNAPSHOT_FILE_ALIGNMENT)
        return snapshot_file_report_damage(path, "damaged in its header", error);
    size_t table_bytes = count_blocks(header->body_end) * sizeof(uint64_t);
    if (header->body_end > length || table_bytes > length - header->body_end)
        return report_truncation(path, error);
    return table_bytes == length - header->body_end ||
           snapshot_file_report_damage(path, "damaged at its end", error);
}

/* Copies the file, and checks the copy. The header vouches for the table, and the table for each
 * block, so a file that is overwritten meanwhile is either copied whole or refused. */
typedef struct {
    const char *path;
    int descriptor;
    Budget *budget;
    Header header;
    char *copy;
    atomic_int cause; /* The errno of a read that failed. */
    atomic_bool truncated, damaged;
} SnapshotReader;

static bool read_at(SnapshotReader *reader, char *into, size_t length, size_t offset)
{
    for (size_t done = 0; done < length;) {
        gssize count = TEMP_FAILURE_RETRY(
            pread(reader->descriptor, into + done, length - done, (off_t)(offset + done)));
        if (count < 0)
            reader->cause = errno;
        if (count <= 0) {
            reader->truncated = true;
            return false;
        }
        done += (size_t)count;
    }
    return true;
}

static bool check_reads(const SnapshotReader *reader, GError **error)
{
    if (reader->cause)
        return report_errno(reader->path, reader->cause, error);
    return !reader->truncated || report_truncation(reader->path, error);
}

static void read_block(void *data, size_t index, unsigned worker)
{
    SnapshotReader *reader = data;
    if (reader->truncated || reader->damaged || !budget_ok(reader->budget))
        return;
    size_t end = MIN(reader->header.body_end, (index + 1) * BLOCK_BYTES);
    XXH3_state_t *state = XXH3_createState();
    bool read = XXH3_64bits_reset(state) == XXH_OK;
    for (size_t at = block_start(index), count; read && at < end; at += count) {
        count = MIN(end - at, PIECE_BYTES - at % PIECE_BYTES);
        read = read_at(reader, reader->copy + at, count, at) &&
               XXH3_64bits_update(state, reader->copy + at, count) == XXH_OK;
    }
    const uint64_t *table = (const uint64_t *)(reader->copy + reader->header.body_end);
    if (!read || XXH3_64bits_digest(state) != table[index])
        reader->damaged = true;
    XXH3_freeState(state);
}

static bool read_blocks(SnapshotReader *reader, size_t length, GError **error)
{
    size_t body_end = (size_t)reader->header.body_end;
    if (!read_at(reader, reader->copy + body_end, length - body_end, body_end))
        return check_reads(reader, error);
    if (reader->header.table_checksum != XXH3_64bits(reader->copy + body_end, length - body_end))
        return snapshot_file_report_damage(reader->path, "damaged at its end", error);
    parallel_for(count_blocks(body_end), read_block, reader);
    return budget_check(reader->budget, error) && check_reads(reader, error) &&
           (!reader->damaged ||
            snapshot_file_report_damage(
                reader->path, "damaged, or was overwritten: a block fails its checksum", error));
}

static PrivateCopy *read_file(SnapshotReader *reader, Span *body, GError **error)
{
    struct stat status = {0};
    if (fstat(reader->descriptor, &status) != 0)
        reader->cause = errno;
    size_t length = (size_t)status.st_size;
    read_at(reader, (char *)&reader->header, MIN(length, sizeof(Header)), 0);
    if (!check_reads(reader, error) || !check_header(reader->path, &reader->header, length, error))
        return NULL;
    g_autoptr(PrivateCopy) copy = private_copy_new(reader->path, length, reader->budget, error);
    if (!copy)
        return NULL;
    reader->copy = private_copy_bytes(copy);
    *body = (Span){reader->copy + sizeof(Header), reader->header.body_end - sizeof(Header)};
    if (read_blocks(reader, length, error))
        return g_steal_pointer(&copy);
    budget_release(reader->budget, private_copy_charge(copy));
    return NULL;
}

PrivateCopy *snapshot_file_open(const char *path, Span *body, Budget *budget, GError **error)
{
    SnapshotReader reader = {path, open(path, O_RDONLY | O_CLOEXEC), budget};
    if (reader.descriptor < 0) {
        report_errno(path, errno, error);
        return NULL;
    }
    PrivateCopy *copy = read_file(&reader, body, error);
    close(reader.descriptor);
    return copy;
}
