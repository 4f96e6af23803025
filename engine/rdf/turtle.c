/* Parallel Turtle parsing. A chunk depends on the text before it only through the prologue (base
 * and prefixes) and the graph block that it starts in. So a chunk that holds directives is parsed
 * at once, in order, and produces a new prologue; the others share one and are parsed in parallel.
 * The fast reader gets the first try at a chunk. If it gives up, serd parses the chunk instead.
 *
 * Example: a dump with all its @prefix lines at the top has only its first chunk parsed serially.
 */
#include "engine/rdf/turtle.h"

#include "engine/base/text.h"
#include "engine/rdf/ntriples_fast.h"
#include "engine/rdf/serd_reader.h"
#include "engine/rdf/turtle_fast.h"
#include "engine/rdf/turtle_prescan.h"

enum {
    LINE_BLOCK_BYTES = 224 /* A multiple of the vector width, below 256. */
};

typedef struct {
    const Document *document;
    RdfSyntax syntax;
    Prologue *prologue; /* As of the last split point. */
    char *graph;        /* The name of the graph block at the last split point, or NULL. */
} Turtle;

typedef struct {
    Prescan *prescan;
    Prologue *prologue;
} ChunkContext;

/* The prologue to parse with: a new layer, if directives may change it. */
static Prologue *prologue_for(const Prescan *prescan, Prologue *prologue)
{
    return prescan->directives ? prologue_extend(prologue) : prologue_acquire(prologue);
}

/* The compiler vectorises the inner loop, with a counter of one byte in each lane. */
static size_t count_lines(const char *at, const char *end)
{
    size_t count = 0;
    while (at < end) {
        uint8_t in_block = 0;
        for (const char *stop = at + MIN(end - at, LINE_BLOCK_BYTES); at < stop; at++)
            in_block += (at[0] == '\n') | ((at[0] == '\r') & (at[1] != '\n'));
        count += in_block;
    }
    return count;
}

/* Returns the prologue after the text, or NULL if serd must read it. */
static Prologue *read_fast(const Turtle *turtle, Chunk *chunk, ChunkContext context, size_t start)
{
    const Prescan *prescan = context.prescan;
    if (prescan->parse_error.message || turtle->document->options->serd_only)
        return NULL;
    g_autoptr(Prologue) prologue = prologue_for(prescan, context.prologue);
    TurtleText text = {.text = {chunk->text + start, prescan->length - start},
                       .prologue = prologue,
                       .document = prescan->directives ? turtle->document : NULL,
                       .allows_graphs = turtle->syntax != RDF_SYNTAX_TURTLE,
                       .first_graph = prescan->graph,
                       .ends_in_graph = prescan->next_graph != NULL};
    return turtle_fast_read(&chunk->batch, &text, scanner_best()) ? g_steal_pointer(&prologue)
                                                                  : NULL;
}

/* Returns the prologue after the text. */
static Prologue *read_with_serd(const Turtle *turtle, Chunk *chunk, ChunkContext context,
                                size_t start)
{
    size_t valid = start + text_valid_length(chunk->text + start, context.prescan->length - start);
    if (valid < context.prescan->length) {
        chunk_add_error(chunk, (ParseError){valid});
        return prologue_acquire(context.prologue);
    }
    g_autoptr(GString) edited = prescan_apply_edits(context.prescan, chunk->text, start);
    Span text = {edited->str, edited->len};
    Prologue *prologue = prologue_for(context.prescan, context.prologue);
    const Document *document = context.prescan->directives ? turtle->document : NULL;
    ParseError parse_error;
    if (parse_turtle_with_serd(&chunk->batch, text, turtle->syntax, prologue, document, false,
                               &parse_error))
        return prologue;

    g_free(parse_error.message);
    g_autoptr(Prologue) again = prologue_for(context.prescan, context.prologue);
    parse_turtle_with_serd(&chunk->batch, text, turtle->syntax, again, document, true,
                           &parse_error);
    parse_error.offset = prescan_source_offset(context.prescan, start, parse_error.offset);
    if (context.prescan->parse_error.message && parse_error.offset + 1 >= context.prescan->length) {
        g_free(parse_error.message); /* serd has only found that the prescan truncated the text. */
        return prologue;
    }
    if (parse_error.offset == chunk->length) /* Point at the unfinished line, not below it. */
        while (parse_error.offset && g_ascii_isspace(chunk->text[parse_error.offset - 1]))
            parse_error.offset--;
    chunk_add_error(chunk, parse_error);
    return prologue;
}

/* Frees the context, and returns the prologue after the chunk. */
static Prologue *read_chunk(const Turtle *turtle, Chunk *chunk, ChunkContext context)
{
    g_autoptr(Prescan) prescan = context.prescan;
    g_autoptr(Prologue) before = context.prologue;
    const char *end = chunk->text + chunk->length;
    const char *rest = chunk->text;
    if (!prescan->graph && !prescan->parse_error.message)
        rest = ntriples_fast_read(&chunk->batch, rest, end, turtle->syntax == RDF_SYNTAX_AUTO,
                                  scanner_best(), &chunk->n_lines);
    chunk->n_lines += count_lines(rest, end);

    size_t start = (size_t)(rest - chunk->text);
    /* The edited text, serd's stack, and the term being built. A failure is found at the merge. */
    Budget *budget = turtle->document->quads->budget;
    size_t working = chunk_copy_bytes(prescan->length - start, 3) +
                     chunk_copy_bytes(prescan->edits.count * sizeof(Id), 1);
    Prologue *after = budget_charge(budget, working) ? read_fast(turtle, chunk, context, start)
                                                     : prologue_acquire(before);
    if (!after)
        after = read_with_serd(turtle, chunk, context, start);
    budget_release(budget, working);
    if (prescan->parse_error.message) {
        chunk_add_error(chunk, prescan->parse_error);
        prescan->parse_error.message = NULL;
    }
    return after;
}

static void read_directives(Turtle *turtle, Chunk *chunk, Prescan *prescan)
{
    Prologue *before = turtle->prologue;
    Prologue *after = read_chunk(turtle, chunk, (ChunkContext){prescan, prologue_acquire(before)});
    bool extended = after != before;
    prologue_release(before);
    turtle->prologue = extended ? prologue_compact(after) : after;
}

static bool split(void *state, Chunk *chunk, bool last)
{
    Turtle *turtle = state;
    Prescan *prescan = turtle_prescan((Span){chunk->text, chunk->length}, turtle->graph, last);
    if (!prescan)
        return false;
    if (!prescan->parse_error.message)
        chunk->length = prescan->length;
    g_free(turtle->graph);
    turtle->graph = g_strdup(prescan->next_graph);
    if (prescan->directives)
        read_directives(turtle, chunk, prescan);
    else
        chunk->context = g_memdup2(&(ChunkContext){prescan, prologue_acquire(turtle->prologue)},
                                   sizeof(ChunkContext));
    return true;
}

static void parse(void *state, Chunk *chunk)
{
    g_autofree ChunkContext *context = g_steal_pointer(&chunk->context);
    if (context)
        prologue_release(read_chunk(state, chunk, *context));
}

bool turtle_read(Document *document, Stream *text, RdfSyntax syntax, GError **error)
{
    Turtle turtle = {document, syntax, prologue_new(document->base, document->quads->budget)};
    ChunkParser parser = {split, parse, &turtle};
    if (document->options->skip_bad_lines)
        parser.advice = "Lines of Turtle cannot be skipped. If this is N-Triples, name it .nt.";
    bool read = chunks_read(document, text, &parser, error);
    prologue_release(turtle.prologue);
    g_free(turtle.graph);
    return read;
}
