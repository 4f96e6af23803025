#include "engine/rdf/ntriples.h"

#include "engine/base/remedy.h"
#include "engine/base/text.h"
#include "engine/rdf/ntriples_fast.h"
#include "engine/rdf/serd_reader.h"

typedef struct {
    RdfSyntax syntax;
    bool skip_bad_lines;
} LineOptions;

static bool split(void *state, Chunk *chunk, bool last)
{
    if (last)
        return true;
    const char *end = memrchr(chunk->text, '\n', chunk->length);
    if (!end) /* A CR as the last byte may be the first half of CR LF. */
        end = memrchr(chunk->text, '\r', chunk->length - 1);
    if (end)
        chunk->length = (size_t)(end + 1 - chunk->text);
    return end != NULL;
}

/* Returns the start of the next line. */
static const char *parse_slow_line(const LineOptions *options, Chunk *chunk, const char *start)
{
    const char *end = start;
    while (*end != '\n' && *end != '\r')
        end++;
    Span line = {start, (size_t)(end - start)};
    ParseError parse_error = {text_valid_length(line.data, line.length)};
    /* serd's stack and the term being built. A failure of the budget is found at the merge. */
    Budget *budget = chunk->batch.quads.budget;
    size_t working = chunk_copy_bytes(line.length, 2);
    bool affordable = !working || budget_charge(budget, working);
    if (affordable && (parse_error.offset < line.length ||
                       !parse_line_with_serd(&chunk->batch, line, options->syntax, &parse_error))) {
        parse_error.offset += (size_t)(start - chunk->text);
        chunk_add_error(chunk, parse_error);
    }
    if (working)
        budget_release(budget, working);
    chunk->n_lines++;
    return end + (end[0] == '\r' && end[1] == '\n' ? 2 : 1);
}

static void parse(void *state, Chunk *chunk)
{
    const LineOptions *options = state;
    const char *at = chunk->text;
    const char *end = at + chunk->length;
    while (at < end && (options->skip_bad_lines || !chunk->n_errors)) {
        at = ntriples_fast_read(&chunk->batch, at, end, options->syntax == RDF_SYNTAX_NQUADS,
                                scanner_best(), &chunk->n_lines);
        if (at < end)
            at = parse_slow_line(options, chunk, at);
    }
}

bool ntriples_read(Document *document, Stream *text, RdfSyntax syntax, GError **error)
{
    LineOptions options = {syntax, document->options->skip_bad_lines};
    ChunkParser parser = {
        .split = split,
        .parse = parse,
        .state = &options,
        .skip_errors = options.skip_bad_lines,
        .advice = "To drop such lines and load the rest, allow bad lines to be skipped.",
        .remedies = RHO_REMEDY_SKIP_BAD_LINES};
    return chunks_read(document, text, &parser, error);
}
