#include "engine/rdf/chunks.h"

#include "engine/base/event_count.h"
#include "engine/base/parallel.h"
#include "engine/base/text.h"

enum {
    MAX_WORKERS = 16,
    JOBS_PER_WORKER = 3,
};

typedef struct {
    Chunk chunk;
    size_t capacity;
    size_t number;
    guint64 position;
    GError *error; /* The chunk could not be read. */
} Job;

/* A chunk is merged by the worker that parsed it, in whose cache it lies. The jobs that wait for
 * their turn come first, in order, and then the one that was used last. */
typedef struct {
    Job jobs[JOBS_PER_WORKER];
    size_t n_waiting;
} Worker;

typedef struct {
    Document *document;
    const Grammar *grammar;
    atomic_size_t n_taken;
    atomic_bool failed;

    EventCount reading;
    Stream *text;
    GString *rest; /* Read, but past the last cut. */
    bool ended;

    EventCount merging;
    size_t n_lines, n_skipped;
    GString *skipped;
    GError *error;
} Pipeline;

void chunk_add_fault(Chunk *chunk, Fault fault)
{
    if (chunk->n_faults < CHUNK_MAX_FAULTS)
        chunk->faults[chunk->n_faults] = fault;
    else
        g_free(fault.message);
    chunk->n_faults++;
}

static void job_reset(Job *job)
{
    for (size_t i = 0; i < MIN(job->chunk.n_faults, CHUNK_MAX_FAULTS); i++)
        g_free(job->chunk.faults[i].message);
    job->chunk.n_faults = job->chunk.n_lines = 0;
    batch_reset(&job->chunk.batch);
    g_clear_error(&job->error);
}

static bool job_reserve(Job *job, size_t size, Budget *budget, GError **error)
{
    if (size + CHUNK_PADDING > job->capacity) {
        job->chunk.text =
            budget_realloc(budget, job->chunk.text, job->capacity, size + CHUNK_PADDING);
        job->capacity = size + CHUNK_PADDING;
    }
    return budget_check(budget, error);
}

static bool read_chunk(Pipeline *pipeline, Job *job, GError **error)
{
    const Grammar *grammar = pipeline->grammar;
    Chunk *chunk = &job->chunk;
    size_t length = 0;
    size_t least = pipeline->document->options->chunk_bytes;
    for (size_t size = MAX(least ? least : CHUNK_BYTES, 2 * pipeline->rest->len);; size *= 2) {
        if (length >= CHUNK_MAX_BYTES)
            return error_set(error, RHO_ERROR_LIMIT, "%s: a statement of more than %d bytes",
                             pipeline->document->name, CHUNK_MAX_BYTES);
        size = MIN(size, CHUNK_MAX_BYTES);
        if (!job_reserve(job, size, pipeline->document->quads->budget, error))
            return false;
        if (!length)
            memcpy(chunk->text, pipeline->rest->str, length = pipeline->rest->len);
        gssize count = stream_read(pipeline->text, chunk->text + length, size - length, error);
        if (count < 0)
            return false;
        chunk->length = length += (size_t)count;
        memset(chunk->text + length, '\n', CHUNK_PADDING);
        if (grammar->cut(grammar->state, chunk, length < size)) {
            pipeline->ended = length < size;
            break;
        }
    }
    g_string_truncate(pipeline->rest, 0);
    span_append(pipeline->rest, (Span){chunk->text + chunk->length, length - chunk->length});
    memset(chunk->text + chunk->length, '\n', CHUNK_PADDING);
    return true;
}

/* False at the end of the text. */
static bool take_chunk(Pipeline *pipeline, Job *job)
{
    event_count_await(&pipeline->reading, job->number = pipeline->n_taken++);
    bool taken = !pipeline->ended && !pipeline->failed;
    if (taken) {
        if (!read_chunk(pipeline, job, &job->error))
            pipeline->ended = true;
        job->position = stream_position(pipeline->document->stored);
    }
    event_count_advance(&pipeline->reading);
    return taken;
}

static bool report(const Pipeline *pipeline, const Chunk *chunk, const Fault *fault, GError **error)
{
    Source source = {pipeline->document->name, chunk->text, chunk->length, pipeline->n_lines};
    if (fault->message)
        return error_at(error, fault->code, &source, fault->offset, "%s", fault->message);
    return text_report_encoding(&source, fault->offset, error);
}

static bool report_with_advice(const Pipeline *pipeline, const Chunk *chunk, GError **error)
{
    const char *advice = pipeline->grammar->advice;
    g_autoptr(GError) fault = NULL;
    report(pipeline, chunk, chunk->faults, &fault);
    return error_set(error, (RhoErrorCode)fault->code, "%s%s%s", fault->message, advice ? "\n" : "",
                     advice ? advice : "");
}

static bool merge(Pipeline *pipeline, Job *job, GError **error)
{
    const Chunk *chunk = &job->chunk;
    if (job->error) {
        g_propagate_error(error, g_steal_pointer(&job->error));
        return false;
    }
    if (!budget_check(pipeline->document->quads->budget,
                      error)) /* It may be the cause of a fault. */
        return false;
    if (chunk->n_faults && !pipeline->grammar->skip_faults)
        return report_with_advice(pipeline, chunk, error);
    for (size_t i = 0; i < chunk->n_faults && pipeline->n_skipped + i < CHUNK_MAX_FAULTS; i++) {
        g_autoptr(GError) fault = NULL;
        report(pipeline, chunk, &chunk->faults[i], &fault);
        g_string_append_printf(pipeline->skipped, "\n%s", fault->message);
    }
    pipeline->n_skipped += chunk->n_faults;
    pipeline->n_lines += chunk->n_lines;
    return document_add(pipeline->document, &chunk->batch, job->position, error);
}

static void merge_first(Pipeline *pipeline, Worker *worker)
{
    Job job = worker->jobs[0];
    event_count_await(&pipeline->merging, job.number);
    if (!pipeline->failed && !merge(pipeline, &job, &pipeline->error))
        pipeline->failed = true;
    event_count_advance(&pipeline->merging);
    job_reset(&job);
    memmove(worker->jobs, worker->jobs + 1, --worker->n_waiting * sizeof(Job));
    worker->jobs[worker->n_waiting] = job;
}

/* Parses a chunk, and merges those whose turn has come. False when there was none left. */
static bool advance(Pipeline *pipeline, Worker *worker)
{
    Job *job = &worker->jobs[worker->n_waiting];
    job->chunk.batch.quads.budget = pipeline->document->quads->budget;
    bool taken = take_chunk(pipeline, job);
    if (taken && !job->error && pipeline->grammar->parse)
        pipeline->grammar->parse(pipeline->grammar->state, &job->chunk);
    worker->n_waiting += taken;
    while (worker->n_waiting && (!taken || worker->n_waiting == JOBS_PER_WORKER ||
                                 worker->jobs[0].number == pipeline->merging.count))
        merge_first(pipeline, worker);
    return taken;
}

static void worker_clear(Worker *worker)
{
    for (Job *job = worker->jobs; job < worker->jobs + JOBS_PER_WORKER; job++) {
        budget_realloc(job->chunk.batch.quads.budget, job->chunk.text, job->capacity, 0);
        batch_clear(&job->chunk.batch);
    }
}

typedef struct {
    Pipeline *pipeline;
    Worker *first; /* It has begun alone. */
} Shift;

static void work(void *data, size_t task, unsigned index)
{
    const Shift *shift = data;
    Worker own = {0};
    while (advance(shift->pipeline, index ? &own : shift->first))
        continue;
    worker_clear(&own);
}

static void run_workers(Pipeline *pipeline)
{
    Worker first = {0};
    advance(pipeline, &first); /* A small text needs no threads. */
    if (!pipeline->ended)
        parallel_for(pipeline->grammar->parse ? MIN(parallel_workers(), MAX_WORKERS) : 1, work,
                     &(Shift){pipeline, &first});
    worker_clear(&first);
}

static void pipeline_clear(Pipeline *pipeline)
{
    g_string_free(pipeline->rest, true);
    g_string_free(pipeline->skipped, true);
    event_count_clear(&pipeline->reading);
    event_count_clear(&pipeline->merging);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Pipeline, pipeline_clear)

bool chunks_read(Document *document, Stream *text, const Grammar *grammar, GError **error)
{
    g_auto(Pipeline) pipeline = {document, grammar, .text = text, .rest = g_string_new(NULL),
                                 .skipped = g_string_new(NULL)};
    event_count_init(&pipeline.reading);
    event_count_init(&pipeline.merging);
    run_workers(&pipeline);
    if (pipeline.error) {
        g_propagate_error(error, pipeline.error);
        return false;
    }
    if (pipeline.n_skipped)
        document_warn(document, "%s: skipped %zu bad line%s%s:%s", document->name,
                      pipeline.n_skipped, pipeline.n_skipped > 1 ? "s" : "",
                      pipeline.n_skipped > CHUNK_MAX_FAULTS ? ", starting with" : "",
                      pipeline.skipped->str);
    return true;
}
