#include "engine/rdf/chunks.h"

#include "engine/base/event_count.h"
#include "engine/base/parallel.h"
#include "engine/base/remedy.h"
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

/* A chunk is merged by the worker that parsed it, which has it in its cache. `jobs` holds those
 * that wait to be merged, in order, and then the most recently used free one. */
typedef struct {
    Job jobs[JOBS_PER_WORKER];
    size_t n_waiting;
} Worker;

typedef struct {
    Document *document;
    const ChunkParser *parser;
    atomic_size_t n_taken;
    atomic_bool failed;

    EventCount reading;
    Stream *text;
    GString *rest; /* Read, but past the last split point. */
    bool ended;

    EventCount merging;
    size_t n_lines, n_skipped;
    GString *skipped;
    GError *error;
} ChunkPipeline;

void chunk_add_error(Chunk *chunk, ParseError parse_error)
{
    if (chunk->n_errors < CHUNK_MAX_ERRORS)
        chunk->errors[chunk->n_errors] = parse_error;
    else
        g_free(parse_error.message);
    chunk->n_errors++;
}

static void job_reset(Job *job)
{
    for (size_t i = 0; i < MIN(job->chunk.n_errors, CHUNK_MAX_ERRORS); i++)
        g_free(job->chunk.errors[i].message);
    job->chunk.n_errors = job->chunk.n_lines = 0;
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

static bool read_chunk(ChunkPipeline *pipeline, Job *job, GError **error)
{
    const ChunkParser *parser = pipeline->parser;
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
        if (parser->split(parser->state, chunk, length < size)) {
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
static bool take_chunk(ChunkPipeline *pipeline, Job *job)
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

static bool report(const ChunkPipeline *pipeline, const Chunk *chunk, const ParseError *parse_error,
                   GError **error)
{
    Source source = {.name = pipeline->document->name,
                     .text = chunk->text,
                     .length = chunk->length,
                     .lines_before = pipeline->n_lines};
    if (parse_error->message)
        return error_at(error, parse_error->code, &source, parse_error->offset, "%s",
                        parse_error->message);
    return text_report_encoding(&source, parse_error->offset, error);
}

static bool report_with_advice(const ChunkPipeline *pipeline, const Chunk *chunk, GError **error)
{
    const char *advice = pipeline->parser->advice;
    g_autoptr(GError) parse_error = NULL;
    report(pipeline, chunk, chunk->errors, &parse_error);
    return error_with_remedies(error, (RhoErrorCode)parse_error->code, pipeline->parser->remedies,
                               "%s%s%s", parse_error->message, advice ? "\n" : "",
                               advice ? advice : "");
}

static bool merge(ChunkPipeline *pipeline, Job *job, GError **error)
{
    const Chunk *chunk = &job->chunk;
    if (job->error) {
        g_propagate_error(error, g_steal_pointer(&job->error));
        return false;
    }
    /* The budget comes first, since its failure may have caused a parse error. */
    if (!budget_check(pipeline->document->quads->budget, error))
        return false;
    if (chunk->n_errors && !pipeline->parser->skip_errors)
        return report_with_advice(pipeline, chunk, error);
    for (size_t i = 0; i < chunk->n_errors && pipeline->n_skipped + i < CHUNK_MAX_ERRORS; i++) {
        g_autoptr(GError) parse_error = NULL;
        report(pipeline, chunk, &chunk->errors[i], &parse_error);
        g_string_append_printf(pipeline->skipped, "\n%s", parse_error->message);
    }
    pipeline->n_skipped += chunk->n_errors;
    pipeline->n_lines += chunk->n_lines;
    return document_add(pipeline->document, &chunk->batch, job->position, error);
}

static void merge_first(ChunkPipeline *pipeline, Worker *worker)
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

/* Parses a chunk, and merges those that are next in order. False when there was none left. */
static bool advance(ChunkPipeline *pipeline, Worker *worker)
{
    Job *job = &worker->jobs[worker->n_waiting];
    job->chunk.batch.quads.budget = pipeline->document->quads->budget;
    bool taken = take_chunk(pipeline, job);
    if (taken && !job->error && pipeline->parser->parse)
        pipeline->parser->parse(pipeline->parser->state, &job->chunk);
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
    ChunkPipeline *pipeline;
    Worker *first; /* The worker that handled the first chunk, before any thread started. */
} WorkerArgs;

static void work(void *data, size_t task, unsigned index)
{
    const WorkerArgs *args = data;
    Worker own = {0};
    while (advance(args->pipeline, index ? &own : args->first))
        continue;
    worker_clear(&own);
}

static void run_workers(ChunkPipeline *pipeline)
{
    Worker first = {0};
    advance(pipeline, &first); /* A small text needs no threads. */
    if (!pipeline->ended)
        parallel_for(pipeline->parser->parse ? MIN(parallel_workers(), MAX_WORKERS) : 1, work,
                     &(WorkerArgs){pipeline, &first});
    worker_clear(&first);
}

static void pipeline_clear(ChunkPipeline *pipeline)
{
    g_string_free(pipeline->rest, true);
    g_string_free(pipeline->skipped, true);
    event_count_clear(&pipeline->reading);
    event_count_clear(&pipeline->merging);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ChunkPipeline, pipeline_clear)

bool chunks_read(Document *document, Stream *text, const ChunkParser *parser, GError **error)
{
    g_auto(ChunkPipeline) pipeline = {.document = document,
                                      .parser = parser,
                                      .text = text,
                                      .rest = g_string_new(NULL),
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
                      pipeline.n_skipped > CHUNK_MAX_ERRORS ? ", starting with" : "",
                      pipeline.skipped->str);
    return true;
}
