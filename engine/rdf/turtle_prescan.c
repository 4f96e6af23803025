#include "engine/rdf/turtle_prescan.h"

#include "engine/rdf/names.h"
#include "engine/rdf/simd_scan.h"
#include "engine/rdf/turtle_tokens.h"

enum {
    /* Until the text is this long it is split only at line ends, which keeps columns right. */
    SPLIT_ANYWHERE_BYTES = 16 << 20
};

/* The end of a statement, where a chunk may end. */
typedef struct {
    const char *at;
    bool in_graph;
    Span graph; /* Its `data` is NULL if the graph was opened before this text. */
} SplitPoint;

typedef struct {
    const char *text, *end;
    const Scanner *scanner;
    Prescan *prescan;
    size_t depth;
    Span previous; /* The last token that was a term or "]", if nothing else has come since. */
    bool in_directive;
    bool in_statement;
    SplitPoint here, last_split;
} Lexer;

static void edit(Lexer *lexer, const char *at, size_t n_dropped, char inserted)
{
    Id ids[] = {(Id)(at - lexer->text), (Id)n_dropped, (Id)inserted};
    idvec_append(&lexer->prescan->edits, ids, G_N_ELEMENTS(ids));
}

static void insert(Lexer *lexer, const char *at, const char *text)
{
    for (; *text; text++)
        edit(lexer, at, 0, *text);
}

static const char *refuse(Lexer *lexer, const char *at, RhoErrorCode code, char *message)
{
    lexer->prescan->parse_error = (ParseError){(size_t)(at - lexer->text), code, message};
    return lexer->end;
}

static const char *skip_comment(const char *at)
{
    while (*at != '\n' && *at != '\r')
        at++;
    return at;
}

static const char *skip_spaces(const Lexer *lexer, const char *at)
{
    while (at < lexer->end && (turtle_is_space(*at) || *at == '#'))
        at = *at == '#' ? skip_comment(at) : at + 1;
    return at;
}

static const char *read_number(Lexer *lexer, const char *at)
{
    at = turtle_skip_number(at);
    if (*at == '.' || *at == 'e' || *at == 'E')
        edit(lexer, at, 0, ' ');
    return at;
}

static const char *skip_short_string(const Lexer *lexer, const char *at)
{
    char quote = *at++;
    if (quote == '"')
        at = lexer->scanner->string(at);
    for (; *at != quote && *at != '\n'; at++)
        at += *at == '\\' && at[1] != '\n';
    return at + 1;
}

static const char *read_long_string(Lexer *lexer, const char *at)
{
    char quote = *at;
    for (at += 3; at < lexer->end; at += *at == '\\' ? 2 : 1) {
        if (*at != quote)
            continue;
        if (at[1] == quote && at[2] == quote)
            return at + 3;
        edit(lexer, at, 0, '\\');
    }
    return at;
}

static const char *drop_up_to(Lexer *lexer, const char *from, const char *to)
{
    if (to > from)
        edit(lexer, from, (size_t)(to - from), 0);
    return to;
}

static const char *read_literal(Lexer *lexer, const char *at)
{
    at = at[1] == *at && at[2] == *at ? read_long_string(lexer, at) : skip_short_string(lexer, at);
    const char *next = skip_spaces(lexer, at);
    if (next[0] == '^' && next[1] == '^') {
        drop_up_to(lexer, at, next);
        return drop_up_to(lexer, next + 2, skip_spaces(lexer, next + 2));
    }
    if (*next != '@')
        return at;
    Span rest = {next + 1, (size_t)(lexer->end - next) - 1};
    /* A directive after a missing full stop is no language tag. */
    if (next > at && (span_has_prefix(rest, "prefix") || span_has_prefix(rest, "base")))
        return at;
    return drop_up_to(lexer, at, next) + 1 + name_language_length(rest);
}

static bool needs_escape(Span prefix)
{
    for (size_t i = 0; i < prefix.length; i++)
        if (prefix.data[i] & 0x80)
            return true;
    return span_has_prefix(prefix, NAME_ESCAPE) || span_has_prefix(prefix, "true") ||
           span_has_prefix(prefix, "false");
}

static const char *separate_from_dot(Lexer *lexer, const char *name_end)
{
    if (*name_end == '.')
        edit(lexer, name_end, 0, ' ');
    return name_end;
}

/* A prefixed name or a keyword. */
static const char *read_word(Lexer *lexer, const char *start)
{
    const char *end = turtle_skip_name(start, false);
    Span word = {start, (size_t)(end - start)};
    if (*end != ':') {
        lexer->in_directive = turtle_is_keyword(word, "prefix") || turtle_is_keyword(word, "base");
        /* Any other long word may hide a directive, as "true.PREFIX" does. */
        lexer->prescan->directives |= lexer->in_directive || word.length > strlen("false");
        return end;
    }
    if (needs_escape(word))
        insert(lexer, start, NAME_ESCAPE);
    return turtle_skip_local(end + 1, lexer->scanner->name(end + 1));
}

static const char *read_label(Lexer *lexer, const char *at)
{
    if (at[1] != ':')
        return at + 1;
    insert(lexer, at + 2, NAME_ESCAPE);
    return turtle_skip_name(at + 2, false);
}

static const char *read_iri(Lexer *lexer, const char *at)
{
    const char *close = memchr(at, '>', (size_t)(lexer->end - at));
    if (!close)
        return lexer->end;
    Span iri = {at + 1, (size_t)(close - at) - 1};
    if (turtle_is_keyword(iri, "base") || turtle_is_keyword(iri, "prefix") ||
        turtle_is_keyword(iri, "graph")) {
        insert(lexer, iri.data, "./");
    }
    return close + 1;
}

static const char *read_directive(Lexer *lexer, const char *at)
{
    lexer->prescan->directives = true;
    for (at++; g_ascii_isalpha(*at);)
        at++;
    return at;
}

static void note_split(Lexer *lexer, const char *at)
{
    if (lexer->here.in_graph && span_equal(lexer->here.graph, span_of("]")))
        return; /* A graph without a name cannot be opened again. */
    const char *line_end = at;
    while (*line_end == ' ' || *line_end == '\t' || *line_end == '\r')
        line_end++;
    if (*line_end == '#')
        line_end = skip_comment(line_end);
    if (*line_end == '\n')
        at = line_end + 1;
    else if (lexer->end - lexer->text < SPLIT_ANYWHERE_BYTES || line_end == at)
        return;
    if (at < lexer->end) {
        lexer->last_split = lexer->here;
        lexer->last_split.at = at;
    }
}

/* What follows "[]", if that is all of a statement. */
static const char *find_missing_predicate(const Lexer *lexer, const char *at)
{
    if (lexer->in_statement || *at != '[' || *(at = skip_spaces(lexer, at + 1)) != ']')
        return NULL;
    at = skip_spaces(lexer, at + 1);
    return *at == '.' || *at == '}' ? at : NULL;
}

static const char *read_punctuation(Lexer *lexer, const char *at)
{
    const char *missing = find_missing_predicate(lexer, at);
    if (missing) /* serd would let it pass. */
        return refuse(lexer, missing, RHO_ERROR_INPUT, g_strdup("expected a predicate"));
    if (*at == '.') {
        note_split(lexer, at + 1);
    } else if (*at == '[' || *at == '(') {
        if (++lexer->depth > LOAD_MAX_NESTING)
            return refuse(lexer, at, RHO_ERROR_LIMIT,
                          g_strdup_printf("brackets nest more than %d deep", LOAD_MAX_NESTING));
    } else if (*at == ']' || *at == ')') {
        lexer->depth -= lexer->depth > 0;
    } else if (*at == '{') {
        lexer->here = (SplitPoint){.in_graph = true, .graph = lexer->previous};
    } else if (*at == '}') {
        lexer->here = (SplitPoint){0};
        note_split(lexer, at + 1);
    } else if (*at == '\0' || *at == '=') {
        /* serd would skip a NUL, and take "=" for N3. */
        return refuse(lexer, at, RHO_ERROR_INPUT, g_strdup("unexpected character"));
    }
    return at + 1;
}

static const char *read_token(Lexer *lexer, const char *at)
{
    const char *end;
    bool names = true;
    if (*at == '<') {
        end = read_iri(lexer, at);
        names = !lexer->in_directive;
        lexer->in_directive = false;
    } else if (turtle_starts_word(*at)) {
        end = separate_from_dot(lexer, read_word(lexer, at));
        names = memchr(at, ':', (size_t)(end - at)) != NULL;
    } else if (*at == '_') {
        end = separate_from_dot(lexer, read_label(lexer, at));
    } else {
        names = *at == ']';
        if (*at == '"' || *at == '\'')
            end = read_literal(lexer, at);
        else if (turtle_starts_number(at))
            end = read_number(lexer, at);
        else
            end = *at == '@' ? read_directive(lexer, at) : read_punctuation(lexer, at);
    }
    lexer->previous = (Span){at, names ? (size_t)(end - at) : 0};
    bool closes = *at == '<' ? !names : end == at + 1 && (*at == '.' || *at == '{' || *at == '}');
    lexer->in_statement = !closes;
    return end;
}

static void read_tokens(Lexer *lexer)
{
    for (const char *at = lexer->text; at < lexer->end;) {
        if (turtle_is_space(*at)) {
            at++;
        } else if (*at == '#') {
            const char *end = skip_comment(at);
            at = memchr(at, '\0', (size_t)(end - at)) ? drop_up_to(lexer, at, end) : end;
        } else {
            at = read_token(lexer, at);
        }
    }
}

/* The graph's name, escaped if need be, and a brace. */
static char *graph_opening(const char *graph)
{
    g_autofree char *text = g_strdup_printf("%s{\n%*s", graph, SCAN_OVERREAD, "");
    g_autoptr(Prescan) prescan =
        turtle_prescan((Span){text, strlen(text) - SCAN_OVERREAD}, NULL, true);
    return g_string_free(prescan_apply_edits(prescan, text, 0), false);
}

Prescan *turtle_prescan(Span text, const char *graph, bool last)
{
    g_autoptr(Prescan) prescan = g_new0(Prescan, 1);
    prescan->graph = g_strdup(graph);
    prescan->opening = graph ? graph_opening(graph) : NULL;
    Lexer lexer = {.text = text.data,
                   .end = text.data + text.length,
                   .scanner = scanner_best(),
                   .prescan = prescan,
                   .previous = span_of(""),
                   .here = {.in_graph = graph != NULL}};
    read_tokens(&lexer);
    SplitPoint split = lexer.last_split;
    if (prescan->parse_error.message || last) {
        prescan->length = prescan->parse_error.message ? prescan->parse_error.offset : text.length;
    } else if (split.at) {
        prescan->length = (size_t)(split.at - text.data);
        if (split.in_graph)
            prescan->next_graph = split.graph.data ? g_strndup(split.graph.data, split.graph.length)
                                                   : g_strdup(graph);
    } else {
        return NULL;
    }
    return g_steal_pointer(&prescan);
}

void prescan_free(Prescan *prescan)
{
    if (!prescan)
        return;
    idvec_clear(&prescan->edits);
    g_free(prescan->opening);
    g_free(prescan->graph);
    g_free(prescan->next_graph);
    g_free(prescan->parse_error.message);
    g_free(prescan);
}

/* Without the space, serd takes any first character from U+F000 to U+FFFF for a byte-order mark. */
static const char *lead_in(const Prescan *prescan)
{
    return prescan->opening ? prescan->opening : " ";
}

GString *prescan_apply_edits(const Prescan *prescan, const char *text, size_t start)
{
    GString *out = g_string_sized_new(prescan->length - start + prescan->edits.count);
    g_string_append(out, lead_in(prescan));
    for (size_t i = 0; i < prescan->edits.count && prescan->edits.ids[i] < prescan->length;
         i += 3) {
        const Id *change = prescan->edits.ids + i;
        if (change[0] < start)
            continue;
        span_append(out, (Span){text + start, change[0] - start});
        if (change[2])
            g_string_append_c(out, (char)change[2]);
        start = MIN(change[0] + change[1], prescan->length);
    }
    span_append(out, (Span){text + start, prescan->length - start});
    return g_string_append(out, prescan->next_graph ? "}" : "");
}

size_t prescan_source_offset(const Prescan *prescan, size_t start, size_t offset)
{
    size_t source = start + offset - MIN(offset, strlen(lead_in(prescan)));
    for (size_t i = 0; i < prescan->edits.count; i += 3) {
        const Id *change = prescan->edits.ids + i;
        if (change[0] >= start && change[0] + (change[2] != 0) <= source)
            source = source + change[1] - (change[2] != 0);
    }
    return MIN(source, prescan->length);
}
